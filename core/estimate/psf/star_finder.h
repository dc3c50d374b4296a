#pragma once

#include <array>
#include <optional>
#include <vector>

#include "core/array/array.h"

namespace proxlens {

using Position = std::array<double, 3>;

// A local maximum that stands well above the noise.
struct Peak {
  Position position;
  double height = 0;  // Above its surroundings, after a slight smoothing.
};

// The Gaussian that best matches a point of light.
struct Star {
  Position centre;
  Position sigma;     // 0 along z in a plane.
  double height = 0;  // That of its peak.

  // The geometric mean of the widths in x and y.
  double width() const;
};

// The peaks of a one-channel picture or stack, highest first.
std::vector<Peak> findPeaks(const Array<double>& grey);

// Nothing for what is no usable star: a hot pixel, a ridge, or one that touches the frame, a
// missing pixel or the level `clipped`.
std::optional<Star> measureStar(const Array<double>& grey, const Peak& peak, double clipped);

}  // namespace proxlens
