#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "core/image/image.h"

namespace proxlens {

// How a file encodes one number.
struct SampleCoding {
  enum class Kind { unsignedInteger, signedInteger, floating };

  Kind kind = Kind::unsignedInteger;
  int bits = 8;  // Those that are no whole bytes are packed, high bit first.
  std::endian order = std::endian::native;

  bool supported() const;
  SampleType type() const;  // The least that holds it.
};

SampleCoding codingOf(SampleType type, std::endian order = std::endian::native);

// `count` samples, `stride` samples apart from the sample `first` on, to values `step` apart.
void decodeSamples(const SampleCoding& coding, const void* bytes, Index first, Index stride,
                   Index count, double* values, Index step = 1);

// Undoes a multiplication by alpha. Whole values are rounded, and stay within `opaque`.
void divideByAlpha(std::span<double> values, const double* alpha, double opaque, bool whole);

// An unsigned number of up to eight bytes.
std::uint64_t unsignedAt(const void* bytes, int count, std::endian order);

}  // namespace proxlens
