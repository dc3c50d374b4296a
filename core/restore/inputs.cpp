#include "core/restore/inputs.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/image/brush.h"

namespace proxlens {
namespace {

Image readWith(PictureFiles::Reader reader, const std::string& name,
               std::vector<std::string>* warnings) {
  if (reader == nullptr) {
    throw InputError(fmt::format("The recipe names the file {}, whose values were not given.",
                                 quotedName(name)));
  }
  return reader(name, warnings);
}

}  // namespace

Array<double> PictureFiles::readStart(const std::string& name) const {
  return readWith(picture, name, nullptr).pixels;
}

Image PictureFiles::readPsf(const std::string& name, std::vector<std::string>& warnings) const {
  return readWith(pictureOrTable, name, &warnings);
}

Array<double> PictureFiles::readMask(const std::string& name, const Shape& frame) const {
  if (!isPainted(name)) return readWith(pictureOrTable, name, nullptr).pixels;
  StrokeSource painted(parseStrokes(name), frame);
  return painted.read(painted.header().frame()).pixels;
}

}  // namespace proxlens
