#pragma once

#include <array>
#include <cstdint>

namespace proxlens {

// What a picture shows. It bears on the automatic choices, and never on a stated objective.
enum class PictureKind : std::uint8_t { photograph, sky, planet, micrograph, other };

constexpr std::array pictureKindNames{"photograph", "sky", "planet", "micrograph", "other"};

constexpr const char* name(PictureKind kind) {
  return pictureKindNames[static_cast<std::size_t>(kind)];
}

}  // namespace proxlens
