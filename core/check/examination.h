#pragma once

#include <array>
#include <map>
#include <vector>

#include "core/base/function_ref.h"
#include "core/check/check.h"
#include "core/check/comparison.h"
#include "core/check/photometry.h"

namespace proxlens {

// The values of Check::kind.
namespace checks {
constexpr const char* sharpness = "sharpness";
constexpr const char* fit = "fit";
constexpr const char* heldOut = "held_out";
constexpr const char* noise = "noise";
constexpr const char* flux = "flux";
constexpr const char* position = "position";
constexpr const char* sources = "sources";
}  // namespace checks

// A ratio at many places, each of which counts by how much the result changed the picture there. So
// its median fails where most of what was done to the picture was done where the ratio fails.
class WeightedRatio {
 public:
  void add(double ratio, double weight, Index x, Index y);
  double median() const;
  // The most changed place where the ratio exceeds 1.
  std::array<Index, 2> worstPlace() const { return worst_; }

 private:
  std::map<long, double> weights_;  // By the rounded logarithm.
  double worstWeight_ = 0;
  std::array<Index, 2> worst_{};
};

// Gathers what the parts and tiles of one result show, and then judges each channel.
class Examination {
 public:
  // Only the region is looked at, where there is one. An estimated PSF has been held against the
  // spectrum already.
  explicit Examination(std::optional<Region> region = {}, bool namedPsf = false)
      : region_(region), namedPsf_(namedPsf) {}

  // What is added from now on begins at this corner of the whole picture. A tile holds one channel
  // by itself, so that is named here; `channel` is as in Check.
  void turnTo(const Region& corner, std::optional<Index> channel = {});
  // The pixels of what is added from now on are this many times as wide as the picture's.
  void setBinning(Index bin) { bin_ = bin; }
  // Only places that are `kept` in the final picture count, and the photometry only where most are.
  // Where next to none is kept the PSF is in doubt, so all count.
  void add(const Comparison& pictures, std::optional<Index> channel,
           FunctionRef<bool(Index x, Index y)> kept);
  std::vector<Check> checks() const;

 private:
  struct Sums {
    WeightedRatio sharpness, fit, heldOut;
    std::vector<double> halfWidth;  // The spectrum's preference for it, in each part or tile.
    double change = 0;
    double pattern = 0;
    Photometry photometry;
    double spread = 0;  // Of the PSF.
    bool stack = false;
    bool measured = false;  // Whether there is any photometry.
  };

  std::optional<Region> region_;
  bool namedPsf_;
  Region corner_;
  Index bin_ = 1;
  std::optional<Index> tileChannel_;
  std::map<std::optional<Index>, Sums> channels_;
};

}  // namespace proxlens
