#include "core/teaching/lesson_picture.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/samples/samples.h"

namespace proxlens {
namespace {

// The mean of each block of pixels.
Array<double> shrunk(const Array<double>& pixels, int factor) {
  const Shape& from = pixels.shape();
  Array<double> result(Shape{from.width / factor, from.height / factor, from.depth, from.channels});
  for (Index plane = 0; plane < from.depth * from.channels; ++plane) {
    for (Index y = 0; y < result.shape().height * factor; ++y) {
      for (Index x = 0; x < result.shape().width * factor; ++x) {
        result(x / factor, y / factor, plane) += pixels(x, y, plane) / (factor * factor);
      }
    }
  }
  return result;
}

}  // namespace

Image loadPicture(const LessonPicture& picture) {
  Image image = loadSample(picture.sample);
  if (picture.crop) {
    Region region = *picture.crop;
    region.depth = image.shape().depth;
    if (region.x + region.width > image.shape().width ||
        region.y + region.height > image.shape().height) {
      throw InputError(fmt::format("The lesson's crop reaches outside the sample {}, which is {}.",
                                   picture.sample, describe(image.shape())));
    }
    image.pixels = crop(image.pixels, region);
  }
  if (picture.shrink > 1) image.pixels = shrunk(image.pixels, picture.shrink);
  image.metadata.spacingX *= picture.shrink;
  image.metadata.spacingY *= picture.shrink;
  return image;
}

}  // namespace proxlens
