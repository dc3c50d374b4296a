#include "core/teaching/lesson_picture.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/operators/resampling.h"
#include "core/samples/samples.h"

namespace proxlens {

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
  if (picture.shrink > 1) image.pixels = blockMeans(image.pixels, picture.shrink);
  image.metadata.spacingX *= picture.shrink;
  image.metadata.spacingY *= picture.shrink;
  return image;
}

}  // namespace proxlens
