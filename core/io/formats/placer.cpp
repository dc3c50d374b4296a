#include "core/io/formats/placer.h"

#include <utility>

namespace proxlens {

int exifOrientation(std::string_view exif) {
  if (exif.starts_with("Exif")) exif.remove_prefix(std::min<std::size_t>(6, exif.size()));
  const std::endian order = exif.starts_with("II") ? std::endian::little : std::endian::big;
  const auto number = [&](std::uint64_t offset, int count) -> std::uint64_t {
    return offset + count <= exif.size() ? unsignedAt(exif.data() + offset, count, order) : 0;
  };
  constexpr int orientationTag = 0x112;
  constexpr int longType = 4;
  const std::uint64_t directory = number(4, 4);
  for (std::uint64_t i = 0; i < number(directory, 2); ++i) {
    const std::uint64_t entry = directory + 2 + 12 * i;  // Tag, type, count and value.
    if (number(entry, 2) != orientationTag) continue;
    const std::uint64_t value = number(entry + 8, number(entry + 2, 2) == longType ? 4 : 2);
    return value >= 1 && value <= 8 ? static_cast<int>(value) : 1;
  }
  return 1;
}

int turnedOver(int orientation) {
  return (orientation <= 4 ? 5 : 13) - orientation;
}

void orient(ImageHeader& header, int orientation) {
  if (orientation < 5) return;
  std::swap(header.shape.width, header.shape.height);
  std::swap(header.metadata.spacingX, header.metadata.spacingY);
}

Placer::Placer(const Shape& upright, int orientation, const Region& region,
               const SampleCoding& coding)
    : coding_(coding), stored_(region), stepY_(region.width) {
  // Orientations 1 to 4 mirror nothing, x, both and y; 5 to 8 do the same and transpose.
  if (orientation % 4 == 2 || orientation % 4 == 3) {
    stored_.x = upright.width - region.x - region.width;
    origin_ += region.width - 1;
    stepX_ = -stepX_;
  }
  if (orientation % 4 == 3 || orientation % 4 == 0) {
    stored_.y = upright.height - region.y - region.height;
    origin_ += (region.height - 1) * region.width;
    stepY_ = -stepY_;
  }
  if (orientation >= 5) {
    std::swap(stored_.x, stored_.y);
    std::swap(stored_.width, stored_.height);
    std::swap(stepX_, stepY_);
  }
}

void Placer::put(std::span<double* const> planes, const void* pixels, Index x, Index y, Index z,
                 Index count) const {
  const Index begin = std::max(x, stored_.x);
  const Index end = std::min(x + count, stored_.x + stored_.width);
  if (y < stored_.y || y >= stored_.y + stored_.height || begin >= end) return;
  const Index target = origin_ + (begin - stored_.x) * stepX_ + (y - stored_.y) * stepY_ +
                       (z - stored_.z) * stored_.width * stored_.height;
  const Index stride = std::ssize(planes);
  for (Index plane = 0; plane < stride; ++plane) {
    if (planes[plane] == nullptr) continue;
    decodeSamples(coding_, pixels, (begin - x) * stride + plane, stride, end - begin,
                  planes[plane] + target, stepX_);
  }
}

}  // namespace proxlens
