#pragma once

#include <string>
#include <vector>

#include "core/image/image.h"

namespace proxlens::test {

// Frames as telescopes and microscopes give them.

struct Spot {
  Index x;
  Index y;
};

// A galaxy and 32 stars on a loose grid, in electrons.
struct SkyScene {
  // The first four stars have `bright` electrons, where that is given.
  explicit SkyScene(std::uint64_t seed, double bright = 0);

  Array<double> light;
  std::vector<Spot> stars;
};

// Hollow balls and dots, in a plane or a stack.
Array<double> cells(const Shape& shape, double peak, std::uint64_t seed);

// Blurred by a PSF of the catalogue, on a sky, and counted by a camera with this bias.
Array<double> blurredBy(const Array<double>& light, const std::string& psf);
Array<double> exposed(Array<double> light, double sky, double bias, std::uint64_t seed);

// 120 columns of blurred stars and 120 of sharp bars, by turns. No one PSF explains both.
Image starsBesideSharpBars(const Shape& shape);

Image fitsFrame(Array<double> pixels);
// Rounded and clipped.
Image wholeFrame(Array<double> pixels, double top = 65535);

Array<double> plus(Array<double> values, double level);
// Over the square that reaches so far from the spot.
double sumAround(const Array<double>& values, Spot spot, Index reach, Index channel = 0);

}  // namespace proxlens::test
