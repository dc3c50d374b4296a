#include "core/io/formats/samples.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/image/sample_type.h"

namespace proxlens {
namespace {

using Kind = SampleCoding::Kind;

double smallFloat(std::uint64_t word, int exponentBits, int fractionBits) {
  const int top = (1 << exponentBits) - 1;
  const int exponent = static_cast<int>(word >> fractionBits) & top;
  const double fraction = std::ldexp(word & ((1U << fractionBits) - 1), -fractionBits);
  double size = std::ldexp(fraction + (exponent > 0 ? 1 : 0), std::max(exponent, 1) - top / 2);
  if (exponent == top) size = fraction == 0 ? HUGE_VAL : NAN;
  return (word >> (exponentBits + fractionBits)) != 0 ? -size : size;
}

// NumPy's longdouble on x86: 80 bits in 16 bytes.
double extendedFloat(const unsigned char* bytes, std::endian order) {
  const bool little = order == std::endian::little;
  const std::uint64_t digits = unsignedAt(bytes + (little ? 0 : 8), 8, order);
  const auto head = static_cast<int>(unsignedAt(bytes + (little ? 8 : 6), 2, order));
  const int exponent = head & 0x7fff;
  if (exponent == 0x7fff && (digits << 1) != 0) return NAN;
  return std::ldexp(static_cast<double>(digits), exponent - 16383 - 63) * (head >> 15 ? -1 : 1);
}

// The slow way, for widths that C++ has no type for.
double unusualSample(const SampleCoding& coding, const unsigned char* bytes, Index index) {
  const int bits = coding.bits;
  const Index start = index * bits;
  if (bits == 128) return extendedFloat(bytes + start / 8, coding.order);
  const int spanned = static_cast<int>((start % 8 + bits + 7) / 8);
  std::uint64_t word =
      unsignedAt(bytes + start / 8, spanned, bits % 8 == 0 ? coding.order : std::endian::big);
  word = (word >> (spanned * 8 - start % 8 - bits)) & ((std::uint64_t{1} << bits) - 1);
  if (coding.kind == Kind::floating) {
    return bits == 16 ? smallFloat(word, 5, 10) : smallFloat(word, 7, 16);
  }
  const bool negative = coding.kind == Kind::signedInteger && (word >> (bits - 1)) != 0;
  return static_cast<double>(word) - (negative ? std::ldexp(1, bits) : 0);
}

}  // namespace

bool SampleCoding::supported() const {
  if (kind != Kind::floating) return (bits >= 1 && bits <= 32) || bits == 64;
  return bits == 16 || bits == 24 || bits == 32 || bits == 64 || bits == 128;
}

SampleType SampleCoding::type() const {
  using enum SampleType;
  if (kind == Kind::floating) return bits <= 32 ? float32 : float64;
  if (kind == Kind::signedInteger) {
    return bits <= 8 ? int8 : bits <= 16 ? int16 : bits <= 32 ? int32 : int64;
  }
  return bits <= 8 ? uint8 : bits <= 16 ? uint16 : bits <= 32 ? uint32 : uint64;
}

SampleCoding codingOf(SampleType type, std::endian order) {
  const std::optional<Range> range = integerRange(type);
  const Kind kind = !range           ? Kind::floating
                    : range->low < 0 ? Kind::signedInteger
                                     : Kind::unsignedInteger;
  return {kind, static_cast<int>(8 * sampleBytes(type)), order};
}

void decodeSamples(const SampleCoding& coding, const void* bytes, Index first, Index stride,
                   Index count, double* values, Index step) {
  const auto* start = static_cast<const unsigned char*>(bytes);
  if (coding.bits != 8 * sampleBytes(coding.type())) {
    for (Index i = 0; i < count; ++i) {
      values[i * step] = unusualSample(coding, start, first + i * stride);
    }
    return;
  }
  const bool swapped = coding.order != std::endian::native;
  withSampleType(coding.type(), [=]<class Sample>(Sample) {
    for (Index i = 0; i < count; ++i) {
      std::array<unsigned char, sizeof(Sample)> word;
      std::memcpy(word.data(), start + (first + i * stride) * sizeof(Sample), sizeof(Sample));
      if (swapped) std::reverse(word.begin(), word.end());
      values[i * step] = static_cast<double>(std::bit_cast<Sample>(word));
    }
  });
}

void divideByAlpha(std::span<double> values, const double* alpha, double opaque, bool whole) {
  for (double& value : values) {
    if (*alpha > 0) value *= opaque / *alpha;
    if (whole) value = std::min(std::round(value), opaque);
    ++alpha;
  }
}

std::uint64_t unsignedAt(const void* bytes, int count, std::endian order) {
  const auto* start = static_cast<const unsigned char*>(bytes);
  std::uint64_t word = 0;
  for (int i = 0; i < count; ++i) {
    word = word << 8 | start[order == std::endian::big ? i : count - 1 - i];
  }
  return word;
}

}  // namespace proxlens
