#pragma once

#include "core/restore/inputs.h"

namespace proxlens {

// A star restores to a point, which a grid of pixels shows as a square. So the result is given a
// narrow Gaussian PSF of its own, as CLEAN's is in radio astronomy.

// Its width in a single plane, where the request leaves it open and the plan's PSF is from stars.
std::optional<Reasoned<double>> roundStarWidth(const Recipe& request, const Recipe& plan,
                                               const Blur& psf);

// Blurs each slice to that full width at half maximum. The flux stays.
void widenStars(Array<double>& picture, double width);

// Fills in their widths before and after.
void measureStars(std::vector<UsedStar>& stars, const Image& data, const Image& restored);

// A sentence on their median widths; empty where there are none.
std::string describe(const std::vector<UsedStar>& stars);

}  // namespace proxlens
