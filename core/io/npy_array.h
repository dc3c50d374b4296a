#pragma once

#include <string>

#include "core/array/array.h"

namespace proxlens {

// A bare array in NumPy's format, with the axes channel, z, y and x. Leading axes of length 1 are
// left out, down to two.

// In the narrowest type that holds every value exactly.
std::string encodeArray(const Array<double>& values);
// Throws InputError before it takes any memory that the bytes do not justify.
Array<double> decodeArray(std::string bytes);

}  // namespace proxlens
