#pragma once

#include <bit>
#include <string_view>

#include "core/io/formats/format.h"
#include "core/io/formats/samples.h"

namespace proxlens {

// Numbers at known places in borrowed bytes. One that lies beyond their end means a truncated file.
class ByteFields {
 public:
  explicit ByteFields(ByteSource& bytes, std::endian order = std::endian::little)
      : bytes_(bytes), order_(order) {}

  Index u8(Index at) const { return static_cast<Index>(word(at, 1)); }
  Index u16(Index at) const { return static_cast<Index>(word(at, 2)); }
  Index u32(Index at) const { return static_cast<Index>(word(at, 4)); }
  Index i16(Index at) const { return static_cast<std::int16_t>(word(at, 2)); }
  Index i32(Index at) const { return static_cast<std::int32_t>(word(at, 4)); }
  double f32(Index at) const {
    return std::bit_cast<float>(static_cast<std::uint32_t>(word(at, 4)));
  }
  double f64(Index at) const { return std::bit_cast<double>(word(at, 8)); }

 private:
  std::uint64_t word(Index at, int count) const {
    unsigned char bytes[8];
    if (bytes_.readAt(at, bytes, count) != count) throwCutShort();
    return unsignedAt(bytes, count, order_);
  }

  ByteSource& bytes_;
  std::endian order_;
};

}  // namespace proxlens
