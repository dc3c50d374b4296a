#pragma once

#include <optional>

#include "core/array/array.h"

namespace proxlens {

struct Plateau {
  double level = 0;
  Index pixels = 0;
};

// The greatest value, where so many neighbouring pixels share it that a camera must have clipped
// them. NaN is skipped.
std::optional<Plateau> findPlateau(const Array<double>& values);

// The standard deviation of the values; 0 where there are none.
double contrastOf(const Array<double>& values);

// How far the picture lies below zero.
struct Negatives {
  double pixels = 0;      // The share of the pixels that do.
  double background = 0;  // The share of its small squares whose mean clearly does.
};

Negatives negativesOf(const Array<double>& values);

}  // namespace proxlens
