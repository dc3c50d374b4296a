#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/array/array.h"

namespace proxlens {

// How soft the strongest edges of a plane are. A step under a Gaussian blur σ that is smoothed by s
// more has a slope in proportion to 1/√(σ² + s²), so the rate at which slopes fall gives σ (Zhuo
// and Sim, Pattern Recognition 44, 1852, 2011). It needs no zeros in the spectrum, but is only good
// to about a third.
class EdgeWidths {
 public:
  explicit EdgeWidths(const Array<double>& plane);

  // σ in pixels, along a direction in degrees or over all. Nothing where noise hides the edges.
  std::optional<double> sigma(std::optional<double> degrees) const;

 private:
  struct Scale {
    double variance = 0;              // s².
    std::array<double, 5> moments{};  // The means of gx⁴, gx³gy and so on to gy⁴.
    double noise = 0;                 // The deviation of gx that noise alone gives.
  };

  std::vector<Scale> scales_;
};

}  // namespace proxlens
