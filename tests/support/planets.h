#pragma once

#include <cstdint>

#include "core/image/image.h"

namespace proxlens::test {

// Scenes of the sky that have no stars, or whose stars are stretched.

struct Globe {
  Index side = 160;  // Of the frame.
  double radius = 45;
  double phase = 0;        // The angle in degrees between the Sun and the observer.
  double flattening = 1;   // The equator's diameter over the poles'.
  double ringOpening = 0;  // The sine of the rings' tilt; 0 for none.
  double shift = 0;        // Of its centre to the right.
  double peak = 30000;
};

// It darkens towards its limb, and has belts and storms.
Array<double> lightOf(const Globe& globe, std::uint64_t seed);

// Knots and lanes of every size, as on the Sun or in a nebula, about a level of 2000.
Array<double> knottedLight(Index side, std::uint64_t seed);

// Exponential discs of several sizes and tilts.
Array<double> galaxyLight(Index side, int count, std::uint64_t seed);

// 120 stars of very different brightness on a nebula, in electrons.
Array<double> deepSkyLight(std::uint64_t seed);
// Through a midtone curve into 8 bits, as for display.
Image stretchedForDisplay(Array<double> light);

}  // namespace proxlens::test
