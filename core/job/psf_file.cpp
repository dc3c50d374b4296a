#include "core/job/psf_file.h"

#include <fmt/core.h>

#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/io/atomic_file.h"
#include "core/io/messages.h"

namespace proxlens {
namespace {

bool isTable(const std::filesystem::path& path) {
  const std::string extension = lowerCase(path.extension().string());
  return extension == ".csv" || extension == ".txt";
}

std::string tableOf(const Array<double>& psf) {
  std::string text;
  for (Index i = 0; i < psf.size(); ++i) {
    text += fmt::format("{}{}", psf[i], (i + 1) % psf.shape().width == 0 ? '\n' : ',');
  }
  return text;
}

bool isColour(const Shape& shape) {
  return shape.channels == 3 && shape.depth == 1;
}

}  // namespace

void checkPsfOutput(const std::filesystem::path& path, bool force, const Shape& shape) {
  if (!isTable(path)) {
    return checkImageOutput(path, ImageHeader{.shape = shape, .colour = isColour(shape)},
                            {.force = force});
  }
  if (shape.depth > 1 || shape.channels > 1) {
    throw InputError(fmt::format("{} is a table, which cannot hold a PSF of {}. Use .tif.",
                                 quotedPath(path), describe(shape)));
  }
  checkOutput(path, force);
}

std::vector<std::string> writePsf(const std::filesystem::path& path, const Array<double>& psf,
                                  const Metadata& metadata, const WriteOptions& options) {
  checkPsfOutput(path, options.force, psf.shape());
  if (isTable(path)) {
    writeFile(path, tableOf(psf), options.force);
    return {};
  }
  Image image{.pixels = psf,
              .colour = isColour(psf.shape()),
              .type = SampleType::uint16,
              .metadata = {.spacingX = metadata.spacingX,
                           .spacingY = metadata.spacingY,
                           .spacingZ = metadata.spacingZ,
                           .bottomUp = metadata.bottomUp}};
  // The type that this format and depth lead to shows in a file of one pixel.
  const Image probe{.pixels = Array<double>(Shape{1}), .type = image.type};
  const std::string extension = path.extension().string();
  const SampleType stored = decodeImage(encodeImage(probe, extension, options), extension).type;
  if (const auto range = integerRange(stored)) {
    const double scale = range->high / finiteRange(psf).high;
    for (double& value : image.pixels) value = std::round(value * scale);
  }
  return writeImage(path, image, options).warnings;
}

}  // namespace proxlens
