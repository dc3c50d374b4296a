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
  double height = 0;        // Above its surroundings, after a slight smoothing.
  double firstSigma = 1.5;  // Of the window that it is first measured under.
};

// The Gaussian that best matches a point of light.
struct Star {
  Position centre;
  Position sigma;     // 0 along z in a plane.
  double height = 0;  // That of its peak.

  // The geometric mean of the widths in x and y.
  double width() const;
};

// The peaks of a one-channel picture or stack, highest first. In a crowded field they are looked
// for, and measured, on a finer scale, on which neighbours stay apart.
std::vector<Peak> findPeaks(const Array<double>& grey, bool crowded);

// Those of a plane's peaks that are too narrow to measure, but light the pixels on all four sides,
// as an undersampled star does and a hot pixel does not.
std::vector<Star> undersampledStars(const Array<double>& grey, const std::vector<Peak>& peaks,
                                    double clipped);

// Nothing for what is no usable star: a hot pixel, a ridge, or one that touches the frame, a
// missing pixel or the level `clipped`.
std::optional<Star> measureStar(const Array<double>& grey, const Peak& peak, double clipped,
                                double greatestSigma = 24);

}  // namespace proxlens
