#pragma once

#include <cstdint>
#include <string_view>

#include "core/image/image.h"

namespace proxlens {

// Calls body with a zero of the C++ type that stores such samples.
template <class Body>
auto withSampleType(SampleType type, const Body& body) {
  switch (type) {
    case SampleType::uint8: return body(std::uint8_t{});
    case SampleType::int8: return body(std::int8_t{});
    case SampleType::uint16: return body(std::uint16_t{});
    case SampleType::int16: return body(std::int16_t{});
    case SampleType::uint32: return body(std::uint32_t{});
    case SampleType::int32: return body(std::int32_t{});
    case SampleType::uint64: return body(std::uint64_t{});
    case SampleType::int64: return body(std::int64_t{});
    case SampleType::float32: return body(float{});
    default: return body(double{});
  }
}

inline Index sampleBytes(SampleType type) {
  return withSampleType(type, [](auto sample) { return Index{sizeof sample}; });
}

// "uint8", "float32", ...
inline std::string_view sampleTypeName(SampleType type) {
  constexpr std::string_view names[] = {"uint8", "int8",   "uint16", "int16",   "uint32",
                                        "int32", "uint64", "int64",  "float32", "float64"};
  return names[static_cast<int>(type)];
}

}  // namespace proxlens
