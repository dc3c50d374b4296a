#include "core/learned/stored_weights.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>

namespace proxlens {

std::string_view embeddedNetwork(std::string_view fileName);

std::vector<float> storedFloats(std::string_view fileName) {
  static_assert(std::endian::native == std::endian::little);
  const std::string_view bytes = embeddedNetwork(fileName);
  std::vector<float> values(bytes.size() / sizeof(float));
  std::memcpy(values.data(), bytes.data(), values.size() * sizeof(float));
  return values;
}

std::vector<float> storedHalfFloats(std::string_view fileName) {
  const std::string_view bytes = embeddedNetwork(fileName);
  std::vector<float> values(bytes.size() / 2);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const int bits =
        static_cast<std::uint8_t>(bytes[2 * i]) | static_cast<std::uint8_t>(bytes[2 * i + 1]) << 8;
    const int exponent = bits >> 10 & 31;
    const int digits = (bits & 1023) + (exponent > 0 ? 1024 : 0);
    const auto size =
        static_cast<float>(digits) * 0x1p-25F * static_cast<float>(1U << std::max(exponent, 1));
    values[i] = bits >> 15 != 0 ? -size : size;
  }
  return values;
}

}  // namespace proxlens
