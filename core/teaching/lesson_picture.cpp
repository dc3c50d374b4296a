#include "core/teaching/lesson_picture.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/io/bytes.h"
#include "core/io/image_file.h"
#include "core/operators/resampling.h"
#include "core/samples/samples.h"
#include "core/teaching/lesson_files.h"

namespace proxlens {

Image loadPicture(const LessonPicture& picture) {
  // From its bytes, so that it cannot bring in the files that it may name.
  Image image = picture.file.empty()
                    ? loadSample(picture.sample)
                    : decodeImage(readFile(picture.file, mostLessonFileBytes), picture.sample);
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
