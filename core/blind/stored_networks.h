#pragma once

#include <string_view>
#include <vector>

namespace proxlens {

// The little-endian floats of a file in resources/networks, which is built into the program.
std::vector<float> storedNetwork(std::string_view fileName);

}  // namespace proxlens
