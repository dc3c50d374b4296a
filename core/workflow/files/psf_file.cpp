#include "core/workflow/files/psf_file.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/io/atomic_file.h"
#include "core/psf/catalogue.h"
#include "core/psf/grid_pages.h"
#include "core/recipe/psf_grid.h"

namespace proxlens {
namespace {

bool namesTable(const std::filesystem::path& path) {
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

ImageHeader headerFor(const Shape& shape) {
  return {.shape = shape,
          .colour = shape.channels == 3 && shape.depth == 1,
          .type = SampleType::uint16};
}

Array<double> valuesToSave(const std::filesystem::path& path, const Blur& blur) {
  const std::string extension = lowerCase(path.extension().string());
  const bool paged = extension == ".npy" || extension.starts_with(".tif") ||
                     extension.starts_with(".fit") || extension == ".fts";
  const bool flat = blur.shape().depth == 1 && blur.grid().depth == 1;
  return flat && !paged ? asSheet(blur.nodes(), blur.grid().width) : asPages(blur.nodes());
}

}  // namespace

void checkPsfOutput(const std::filesystem::path& path, const WriteOptions& options,
                    const Blur& psf) {
  const Shape shape = psf.empty() ? Shape{1} : valuesToSave(path, psf).shape();
  if (!namesTable(path)) {
    checkImageOutput(path, headerFor(shape), options);
    return;
  }
  if (shape.depth > 1 || shape.channels > 1) {
    throw InputError(fmt::format("{} is a table, which cannot hold a PSF of {}. Use .tif.",
                                 quotedPath(path), describe(shape)));
  }
  checkOutput(path, options.force);
}

std::vector<std::string> writePsf(const std::filesystem::path& path, const Blur& blur,
                                  const Metadata& metadata, const WriteOptions& options) {
  checkPsfOutput(path, options, blur);
  const Array<double> psf = valuesToSave(path, blur);
  if (namesTable(path)) {
    writeFile(path, tableOf(psf), options.force);
    return {};
  }
  const ImageHeader header = headerFor(psf.shape());
  Image image{.pixels = psf,
              .colour = header.colour,
              .type = header.type,
              .metadata = {.spacingX = metadata.spacingX,
                           .spacingY = metadata.spacingY,
                           .spacingZ = metadata.spacingZ,
                           .bottomUp = metadata.bottomUp}};
  if (blur.varies()) image.metadata.provenance = gridNote(gridText(blur.grid()));
  // These cannot note that their rows were turned for viewing, so the PSF would come back mirrored.
  for (const char* extension : {".bmp", ".webp", ".pnm", ".pgm", ".ppm"}) {
    if (lowerCase(path.extension().string()) == extension) image.metadata.bottomUp = false;
  }
  const SampleType stored = checkImageOutput(path, header, options).value_or(header.type);
  if (const auto range = integerRange(stored)) {
    const double scale = range->high / finiteRange(psf).high;
    for (double& value : image.pixels) value = std::round(value * scale);
  }
  return writeImage(path, image, options).warnings;
}

std::vector<std::string> warningsOnSaving(const Blur& blur, const Recipe& recipe) {
  if (!blur.varies() || !recipe.region || sourceOf(recipe.channels[0].psf) != PsfSource::picture)
    return {};
  return {"The saved grid spans the region alone, so it fits a picture that is cropped to that."};
}

}  // namespace proxlens
