#include "ui/project/archive.h"

#include <zlib.h>

#include <bit>
#include <cmath>
#include <limits>

namespace proxlens::ui {
namespace {

static_assert(std::endian::native == std::endian::little, "Projects need their bytes swapped here");

template <class Stored>
bool holds(const Array<double>& values) {
  using Limits = std::numeric_limits<Stored>;
  return std::ranges::all_of(values, [](double value) {
    if (!std::isfinite(value)) return !Limits::is_integer;
    return value >= Limits::lowest() && value <= Limits::max() &&
           static_cast<Stored>(value) == value;
  });
}

}  // namespace

Index Archive::left() const {
  return reading() ? source_->size() - position_ : std::numeric_limits<Index>::max();
}

void Archive::bytes(void* data, Index size) {
  if (size == 0) return;
  if (reading()) {
    require(source_->readAt(position_, data, size) == size);
  } else {
    sink_->writeAt(position_, data, size);
  }
  position_ += size;
  crc_ = crc32_z(crc_, static_cast<const Bytef*>(data), size);
}

std::size_t Archive::count(std::size_t length, Index itemBytes) {
  integer(length, 0, left() / itemBytes);
  return length;
}

void Archive::operator()(std::string& text) {
  if (const std::size_t length = count(text.size(), 1); reading()) text.resize(length);
  bytes(text.data(), std::ssize(text));
}

template <class Stored>
void Archive::samples(Array<double>& values, const Shape& shape) {
  require(shape.size() <= left() / Index{sizeof(Stored)});
  if (reading()) values = Array<double>(shape);
  std::vector<Stored> block;
  for (Index first = 0; first < values.size(); first += std::ssize(block)) {
    block.resize(std::min<Index>(values.size() - first, 1 << 16));
    if (!reading()) std::copy_n(values.data() + first, block.size(), block.data());
    bytes(block.data(), std::ssize(block) * Index{sizeof(Stored)});
    if (reading()) std::ranges::copy(block, values.data() + first);
  }
}

void Archive::operator()(Array<double>& values) {
  Shape shape = values.shape();
  Index room = left();
  integer(shape.width, 0, room);
  room /= std::max<Index>(shape.width, 1);
  for (Index* extent : {&shape.height, &shape.depth, &shape.channels}) {
    integer(*extent, 1, std::max<Index>(room, 1));
    room /= std::max<Index>(*extent, 1);
  }
  int width = reading()                      ? 0
              : holds<std::uint8_t>(values)  ? 1
              : holds<std::uint16_t>(values) ? 2
              : holds<float>(values)         ? 4
                                             : 8;
  integer(width, 1, 8);
  switch (width) {
    case 1: return samples<std::uint8_t>(values, shape);
    case 2: return samples<std::uint16_t>(values, shape);
    case 4: return samples<float>(values, shape);
    case 8: return samples<double>(values, shape);
    default: throw Damaged();
  }
}

void Archive::checksum() {
  std::uint32_t expected = crc_;
  integer(expected, expected, expected);
}

}  // namespace proxlens::ui
