#include "core/image/image_source.h"

namespace proxlens {

ImageHeader headerOf(const Image& image) {
  return {.shape = image.shape().withChannels(image.channels()),
          .timePoints = image.timePoints,
          .colour = image.colour,
          .alpha = !image.alpha.empty(),
          .type = image.type,
          .metadata = image.metadata};
}

Image ImageSource::read(const Region& region, Index first, Index count) {
  const Index channels = header_.shape.channels;
  const Shape shape{region.width, region.height, region.depth, channels * count};
  Image image{.pixels = Array<double>(shape),
              .timePoints = count,
              .colour = header_.colour,
              .type = header_.type,
              .metadata = header_.metadata};
  if (header_.alpha) image.alpha = Array<double>(shape.withChannels(count));
  std::vector<double*> planes(header_.planes());
  for (Index time = 0; time < count; ++time) {
    for (Index channel = 0; channel < channels; ++channel) {
      planes[channel] = image.pixels.row(0, 0, time * channels + channel);
    }
    if (header_.alpha) planes.back() = image.alpha.row(0, 0, time);
    readPlanes(region, first + time, planes);
  }
  return image;
}

MemorySource::MemorySource(const Image& image) : image_(image) {
  header_ = headerOf(image);
}

void MemorySource::readPlanes(const Region& region, Index timePoint,
                              std::span<double* const> planes) {
  const Index channels = header_.shape.channels;
  for (Index plane = 0; plane < header_.planes(); ++plane) {
    double* target = planes[plane];
    if (target == nullptr) continue;
    const Array<double>& array = plane < channels ? image_.pixels : image_.alpha;
    const Index channel = plane < channels ? timePoint * channels + plane : timePoint;
    for (Index z = region.z; z < region.z + region.depth; ++z) {
      for (Index y = region.y; y < region.y + region.height; ++y) {
        target = std::copy_n(array.row(y, z, channel) + region.x, region.width, target);
      }
    }
  }
}

}  // namespace proxlens
