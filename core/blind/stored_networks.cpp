#include "core/blind/stored_networks.h"

#include <bit>
#include <cstring>

namespace proxlens {

std::string_view embeddedNetwork(std::string_view fileName);

std::vector<float> storedNetwork(std::string_view fileName) {
  static_assert(std::endian::native == std::endian::little);
  const std::string_view bytes = embeddedNetwork(fileName);
  std::vector<float> values(bytes.size() / sizeof(float));
  std::memcpy(values.data(), bytes.data(), values.size() * sizeof(float));
  return values;
}

}  // namespace proxlens
