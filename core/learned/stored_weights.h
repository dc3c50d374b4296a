#pragma once

#include <string_view>
#include <vector>

namespace proxlens {

// The files in resources/networks are built into the program. They hold little-endian floats, of 32
// or of 16 bits.
std::vector<float> storedFloats(std::string_view fileName);
std::vector<float> storedHalfFloats(std::string_view fileName);

}  // namespace proxlens
