#include "core/io/formats/format.h"

#include <fmt/core.h>

#include <cmath>

#include "core/base/error.h"

namespace proxlens {

std::span<const Format> formats() {
  static const Format all[] = {pngFormat(), jpegFormat(), tiffFormat(), fitsFormat(),
                               npyFormat(), bmpFormat(),  webpFormat(), pnmFormat()};
  return all;
}

const Format* formatOfContent(std::string_view start) {
  for (const Format& format : formats()) {
    if (format.recognises(start)) return &format;
  }
  return nullptr;
}

void checkLimits(const ImageHeader& header) {
  const Shape& shape = header.shape;
  if (std::min({shape.width, shape.height, shape.depth, shape.channels, header.timePoints}) < 1) {
    throw InputError("it holds no pixels: one of its axes is empty.");
  }
  const double planes = static_cast<double>(shape.channels) * header.timePoints;
  if (std::max({shape.width, shape.height, shape.depth}) > sideLimit || planes > planeLimit ||
      planes * shape.width * shape.height * shape.depth > valueLimit) {
    throw InputError(fmt::format(
        "its header claims {} pixels, beyond the limit of 2^24 a side, 2^20 channels and time "
        "points, and 2^40 values. The file is probably damaged.",
        describe(shape)));
  }
}

void checkLength(const ImageHeader& header, double needed, Index size) {
  if (needed <= size) return;
  throw InputError(fmt::format(
      "it is truncated, or its header is wrong: {} pixels need at least {:.0f} bytes, and it has "
      "{}. Copy or export it again.",
      describe(header.shape), needed, size));
}

void throwCutShort() {
  throw InputError("it is truncated: the file ends too early. Copy or export it again.");
}

void throwDamaged(std::string_view detail) {
  throw InputError(fmt::format("it is damaged ({}). Copy or export it again.", detail));
}

void throwComplex() {
  throw InputError("it holds complex numbers. Save their magnitude or their real part.");
}

void dropUnsuitedProfile(ImageHeader& header) {
  std::string& profile = header.metadata.colourProfile;
  constexpr std::size_t profileHeader = 128;
  constexpr std::size_t colourSpaceAt = 16;
  if (profile.size() < profileHeader ||
      profile.substr(colourSpaceAt, 4) != (header.colour ? "RGB " : "GRAY")) {
    profile.clear();
  }
}

double spacingFromDensity(double pixelsPerUnit, double unitNanometres) {
  const double spacing = unitNanometres / pixelsPerUnit;
  if (!std::isfinite(spacing) || spacing <= 0) return 0;
  const double perInch = inch / spacing;
  const bool placeholder = perInch < 3 || std::abs(perInch - 72) < 1 || std::abs(perInch - 96) < 1;
  return placeholder ? 0 : spacing;
}

}  // namespace proxlens
