#include "core/image/mosaic.h"

#include <array>
#include <cmath>
#include <utility>

namespace proxlens {
namespace {

Index colourAt(const std::string& pattern, Index x, Index y) {
  return static_cast<Index>(std::string_view("RGB").find(pattern[2 * (y % 2) + x % 2]));
}

}  // namespace

DemosaicedSource::DemosaicedSource(ImageSource& mosaic, const std::string& pattern)
    : mosaic_(mosaic) {
  header_ = mosaic.header();
  header_.shape.channels = 3;
  header_.colour = true;
  header_.metadata.mosaic = pattern;
  // Other programs would take the result for a mosaic again.
  std::erase_if(header_.metadata.fitsCards, [](const std::string& card) {
    return card.starts_with("BAYERPAT") || card.starts_with("XBAYROFF") ||
           card.starts_with("YBAYROFF");
  });
}

void DemosaicedSource::readPlanes(const Region& region, Index timePoint,
                                  std::span<double* const> planes) {
  const Index left = std::max<Index>(region.x - 1, 0), top = std::max<Index>(region.y - 1, 0);
  const Index right = std::min(region.x + region.width + 1, header_.shape.width);
  const Index bottom = std::min(region.y + region.height + 1, header_.shape.height);
  const Array<double> values =
      mosaic_.read({left, top, region.z, right - left, bottom - top, region.depth}, timePoint)
          .pixels;
  const std::string& pattern = header_.metadata.mosaic;
  const auto range = integerRange(header_.type);
  // The mean of the nearest pixels of that colour. It is saturated if one of them is.
  const auto interpolated = [&](Index x, Index y, Index z, Index colour) {
    if (colourAt(pattern, x, y) == colour) return values(x - left, y - top, z);
    double sum = 0, count = 0;
    for (Index row = std::max(y - 1, top); row < std::min(y + 2, bottom); ++row) {
      for (Index column = std::max(x - 1, left); column < std::min(x + 2, right); ++column) {
        const double value = values(column - left, row - top, z);
        if (colourAt(pattern, column, row) != colour || std::isnan(value)) continue;
        if (range && value == range->high) return value;
        sum += value;
        ++count;
      }
    }
    return count > 0 ? sum / count : NAN;
  };
  for (Index colour = 0; colour < 3; ++colour) {
    double* target = planes[colour];
    for (Index line = 0; line < region.height * region.depth && target != nullptr; ++line) {
      for (Index x = region.x; x < region.x + region.width; ++x)
        *target++ = interpolated(x, region.y + line % region.height, line / region.height, colour);
    }
  }
  if (header_.alpha && planes[3] != nullptr)
    mosaic_.readPlanes(region, timePoint, std::array<double*, 2>{nullptr, planes[3]});
}

Image mosaicOf(const Image& demosaiced) {
  const Shape shape = demosaiced.shape().withChannels(demosaiced.timePoints);
  Image image{.pixels = Array<double>(shape),
              .timePoints = demosaiced.timePoints,
              .alpha = demosaiced.alpha,
              .type = demosaiced.type,
              .metadata = demosaiced.metadata};
  const std::string pattern = std::exchange(image.metadata.mosaic, {});
  image.metadata.fitsCards.push_back("BAYERPAT= '" + pattern + "    '");
  for (Index i = 0; i < shape.size(); ++i) {
    const Index colour = colourAt(pattern, i % shape.width, i / shape.width % shape.height);
    image.pixels[i] =
        demosaiced
            .pixels[(3 * (i / shape.voxels()) + colour) * shape.voxels() + i % shape.voxels()];
  }
  return image;
}

}  // namespace proxlens
