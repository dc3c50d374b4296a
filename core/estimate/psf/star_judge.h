#pragma once

#include <cmath>

#include "core/estimate/psf/star_finder.h"

namespace proxlens {

// Tells the stars of one plane from its planets, moons, galaxies and knots.
class StarJudge {
 public:
  // The picture is borrowed. In a stack, every spot passes.
  explicit StarJudge(const Array<double>& data) : data_(data) {}

  // Those of the spots that can be stars, in the order given. They were measured on `seen`, the
  // plane's means of `bin` × `bin` pixels. `alike` are the ones that look like the typical spot.
  std::vector<Star> starsAmong(std::vector<Star> spots, const std::vector<Star>& alike,
                               const Array<double>& seen, Index bin);

  bool refusedAny() const { return !refused_.empty(); }

 private:
  const Array<double>& data_;
  std::optional<double> widest_;
  std::ptrdiff_t galaxies_ = 0;  // Lone spots that are clearly no stars.
  double narrowestGalaxy_ = HUGE_VAL;
  // In the pixels of the plane. Under enough binning any of them would look like a star.
  std::vector<Star> refused_;
};

}  // namespace proxlens
