#include "core/restore/inputs.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/image/brush.h"

namespace proxlens {
namespace {

Image readWith(PictureFiles::Reader reader, const std::string& name,
               std::vector<std::string>* warnings = nullptr) {
  if (reader == nullptr) {
    throw InputError(fmt::format("The recipe names the file {}, whose values were not given.",
                                 quotedName(name)));
  }
  return reader(name, warnings);
}

// A file, or the strokes of a brush, which need no reader.
Array<double> readMask(const PictureFiles& files, const std::string& name, const Shape& frame) {
  if (!isPainted(name)) return readWith(files.pictureOrTable, name).pixels;
  StrokeSource painted(parseStrokes(name), frame);
  return painted.read(painted.header().frame()).pixels;
}

}  // namespace

Image PictureFiles::readPsf(const std::string& name, std::vector<std::string>& warnings) const {
  return readWith(pictureOrTable, name, &warnings);
}

Values Inputs::startFor(const Recipe& recipe) const {
  if (start != nullptr || !recipe.startsFromFile()) return borrowed(start);
  return std::make_shared<const Array<double>>(readWith(files.picture, recipe.start).pixels);
}

Values Inputs::maskFor(const Recipe& recipe) const {
  Values values =
      mask != nullptr || recipe.mask.empty()
          ? borrowed(mask)
          : std::make_shared<const Array<double>>(readMask(files, recipe.mask, data->shape()));
  if (values) requireMaskShape(values->shape(), data->shape());
  return values;
}

void requireChannels(const Recipe& recipe, const ImageHeader& header) {
  const Index count = std::ssize(recipe.channels);
  if (count == 1 || count == header.shape.channels) return;
  throw InputError(fmt::format(
      "The settings are for {} channels, but the picture has {}. Give one PSF, noise and prior, or "
      "one for each channel.",
      count, header.shape.channels));
}

void requireShapes(const Inputs& inputs) {
  const Shape& data = inputs.data->shape();
  if (inputs.start != nullptr && inputs.start->shape() != data) {
    refuseShape("start", inputs.start->shape(), data);
  }
  if (inputs.truth != nullptr && inputs.truth->shape() != data) {
    refuseShape("truth", inputs.truth->shape(), data);
  }
}

void requireMaskShape(const Shape& mask, const Shape& data) {
  if (mask.width != data.width || mask.height != data.height ||
      (mask.depth != 1 && mask.depth != data.depth)) {
    refuseShape("mask", mask, data);
  }
}

void refuseShape(std::string_view what, const Shape& shape, const Shape& data) {
  throw InputError(fmt::format("The {} is {}, but the picture is {}. They must be of one size.",
                               what, describe(shape), describe(data)));
}

}  // namespace proxlens
