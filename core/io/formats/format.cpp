#include "core/io/formats/format.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/platform.h"
#include "core/base/text.h"

namespace proxlens {

std::span<const Format> formats() {
  // LSM and many raw files are TIFF files too, so they are tried first. MRC has the weakest
  // signature.
  static const Format all[] = {
      pngFormat(),          jpegFormat(),   cameraRawFormat(), lsmFormat(),         tiffFormat(),
      fitsFormat(),         npyFormat(),    bmpFormat(),       webpFormat(),        pnmFormat(),
      gifFormat(),          heicFormat(),   avifFormat(),      jpegXlFormat(),      exrFormat(),
      omeCompanionFormat(), matlabFormat(), xisfFormat(),      deltaVisionFormat(), mrcFormat()};
  return all;
}

const Format* formatOfContent(ByteSource& bytes) {
  const std::string start = bytes.text(0, signatureBytes);
  for (const Format& format : formats()) {
    if (format.recognises(start)) return &format;
    if (format.recognisesWhole != nullptr && format.recognisesWhole(bytes)) return &format;
  }
  return nullptr;
}

Index chooseSeries(ImageHeader& header, std::vector<std::string> names, const ReadOptions& options,
                   std::string_view kind, Index usual) {
  constexpr Index mostListed = 6;
  const Index count = std::ssize(names);
  const auto label = [&](Index i) {
    return names[i].empty() ? std::to_string(i + 1)
                            : fmt::format("{} ({})", i + 1, quotedName(names[i]));
  };
  std::vector<std::string> labels;
  for (Index i = 0; i < std::min(count, mostListed); ++i) labels.push_back(label(i));
  if (count > mostListed) labels.push_back(fmt::format("so on to {}", count));

  Index chosen = usual;
  if (!options.series.empty()) {
    const std::vector<Index> number = parseWholeNumbers(options.series);
    const bool counted = number.size() == 1 && number[0] >= 1 && number[0] <= count;
    chosen = counted ? number[0] - 1 : std::ranges::find(names, options.series) - names.begin();
    if (chosen == count) {
      throw InputError(fmt::format("{} is not among its {}. It has {}{}.",
                                   quotedName(options.series), kind, count == 1 ? "only " : "",
                                   listed(labels, "and")));
    }
  } else if (count > 1) {
    header.warnings.push_back(
        fmt::format("The file holds {} {}: {}. Number {} was read. Choose another with `--series`.",
                    count, kind, listed(labels, "and"), chosen + 1));
  }
  header.series = std::move(names);
  return chosen;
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

void checkMemory(const ImageHeader& header, double needed) {
  // Asking the system takes longer than decoding a small picture.
  constexpr double small = 1 << 26;
  if (needed < small) return;
  if (const Index available = platform::availableMemory(); needed > available) {
    throw InputError(fmt::format(
        "its {} pixels can only be decoded whole, which needs {} of memory, and {} is free.",
        describe(header.shape), describeBytes(needed), describeBytes(available)));
  }
}

void throwMissingLibrary(std::string_view what, std::string_view library) {
  throw InputError(
      fmt::format("it is {}, and this ProxLens was built without {}. Export it as TIFF, "
                  "or build ProxLens with that library.",
                  what, library));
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

double plausibleMeasure(double value) {
  return value > 1e-7 && value < 1e15 ? value : 0;
}

double spacingFromDensity(double pixelsPerUnit, double unitNanometres) {
  const double spacing = unitNanometres / pixelsPerUnit;
  if (!std::isfinite(spacing) || spacing <= 0) return 0;
  const double perInch = inch / spacing;
  const bool placeholder = perInch < 3 || std::abs(perInch - 72) < 1 || std::abs(perInch - 96) < 1;
  return placeholder ? 0 : spacing;
}

}  // namespace proxlens
