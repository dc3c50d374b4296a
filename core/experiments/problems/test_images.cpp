#include "core/experiments/problems/test_images.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/io/image_file.h"
#include "core/psf/shapes.h"
#include "core/samples/canvas.h"
#include "core/samples/generated.h"
#include "core/samples/samples.h"

namespace proxlens {
namespace {

// What each side of an image, and the width of its PSF, is divided by.
Index reductionOf(const Laboratory& lab) {
  return lab.sized(1, 4);
}

std::optional<std::filesystem::path> findOriginal(const std::filesystem::path& folder,
                                                  std::string_view name) {
  if (folder.empty()) return std::nullopt;
  for (const char* extension : {".npy", ".png", ".tif", ".tiff"}) {
    const std::filesystem::path path = folder / (std::string(name) + extension);
    std::error_code ignored;
    if (std::filesystem::exists(path, ignored)) return path;
  }
  return std::nullopt;
}

// The means over all channels of blocks of factor × factor pixels.
Array<double> reducedGrey(const Array<double>& pixels, Index factor) {
  const Shape& shape = pixels.shape();
  Array<double> result(Shape{shape.width / factor, shape.height / factor});
  const double share = 1.0 / (factor * factor * shape.channels);
  for (Index channel = 0; channel < shape.channels; ++channel) {
    for (Index y = 0; y < result.shape().height * factor; ++y) {
      for (Index x = 0; x < result.shape().width * factor; ++x) {
        result(x / factor, y / factor) += share * pixels(x, y, 0, channel);
      }
    }
  }
  return result;
}

// The original where there is one, or else the stand-in that `described` names.
Array<double> originalOr(Laboratory& lab, std::string_view name, std::string_view described,
                         const std::function<Array<double>()>& standIn) {
  const Index reduction = reductionOf(lab);
  const auto path = findOriginal(lab.settings().images, name);
  if (!path) {
    lab.note(fmt::format("The paper's {} is stood in for by {}, so its figures will differ.", name,
                         described));
    return reducedGrey(standIn(), reduction);
  }
  const Array<double> pixels = readImage(*path).pixels;
  const Shape& shape = pixels.shape();
  const Range range = finiteRange(pixels);
  const bool whole = std::ranges::all_of(pixels, [](double value) { return std::isfinite(value); });
  if (shape.depth > 1 || std::min(shape.width, shape.height) < 64 || !whole ||
      range.high <= std::max(range.low, 0.0)) {
    throw InputError(
        fmt::format("{} cannot be the paper's image. Give a 2-D picture of at least 64×64 pixels "
                    "that is not blank and has no missing values.",
                    quotedPath(*path)));
  }
  return reducedGrey(pixels, reduction);
}

Array<double> drawMicro() {
  Canvas canvas(128, 128, 1);
  const Place centre(64, 64);
  canvas.ellipse(centre, {50, 44}, 0.4, 66);
  canvas.ellipse(centre, {43, 37}, 0.4, 1);
  canvas.ellipse({58, 56}, {19, 14}, -0.5, 69);
  canvas.ellipse({55, 57}, {6, 4}, -0.5, 25);
  for (int bead = 0; bead < 6; ++bead) {
    canvas.disc(centre + std::polar(27.0, 0.5 * bead - 0.3), 5.5 - 0.7 * bead, 60);
  }
  return std::move(canvas.pixels());
}

Array<double> drawSatellite() {
  Canvas canvas(256, 256, 0);
  const Place centre(128, 128);
  const double tilt = -0.7;
  const Place along = std::polar(1.0, tilt);
  for (const Place side : {Place(0, 1), Place(0, -1)}) {
    canvas.stroke({centre, centre + 84.0 * side * along}, 3, 0.9);
    for (int panel = 0; panel < 3; ++panel) {
      canvas.rectangle(centre + (34.0 + 20 * panel) * side * along, {38, 17}, tilt, 0.55);
    }
  }
  canvas.rectangle(centre, {76, 28}, tilt, 0.8);
  canvas.rectangle(centre - 12.0 * along, {14, 16}, tilt, 0.35);
  canvas.stroke({centre, centre - 72.0 * along}, 2, 0.9);
  canvas.ellipse(centre + 46.0 * along, {7, 20}, tilt, 1);
  return std::move(canvas.pixels());
}

Array<double> psfOr(Laboratory& lab, std::string_view name, const Array<double>& standIn) {
  if (!findOriginal(lab.settings().images, name)) return standIn;
  return normalised(originalOr(lab, name, {}, {}));
}

}  // namespace

void checkImageFolder(const std::filesystem::path& folder) {
  if (folder.empty()) return;
  for (const char* name : {"cameraman", "micro_true", "satellite_true", "boy", "house", "bird"}) {
    if (findOriginal(folder, name)) return;
  }
  throw InputError(
      fmt::format("{} holds none of the papers' images. Give a folder with cameraman.png, "
                  "micro_true.npy or satellite_true.npy, or none to use the stand-ins.",
                  quotedPath(folder)));
}

Array<double> photograph(Laboratory& lab, std::string_view name) {
  const std::string_view sample = name == "cameraman" ? "camera"
                                  : name == "bird"    ? "chelsea"
                                                      : "astronaut";
  return originalOr(lab, name, fmt::format("the sample {}", sample), [&] {
    const Array<double> pixels = loadSample(sample).pixels;
    if (pixels.shape().height == 512) return reducedGrey(pixels, 2);
    return crop(pixels, {110, 30, 0, 256, 256});
  });
}

Array<double> phantom(const Laboratory& lab) {
  return sheppLogan(256 / reductionOf(lab));
}

ImageAndPsf micro(Laboratory& lab) {
  const double sigma = std::sqrt(5.0) / reductionOf(lab);
  return {stretched(originalOr(lab, "micro_true", "a drawn cell", drawMicro), 1, 69),
          psfOr(lab, "micro_psf", gaussianPsf(sigma))};
}

ImageAndPsf satellite(Laboratory& lab) {
  const Index reduction = reductionOf(lab);
  return {stretched(originalOr(lab, "satellite_true", "a drawn satellite", drawSatellite), 0, 1),
          psfOr(lab, "satellite_psf", moffatPsf(14.0 / reduction, 1.2, 127 / reduction))};
}

Array<double> stretched(Array<double> values, double low, double high) {
  const Range range = finiteRange(values);
  for (double& value : values) {
    value = low + (high - low) * (value - range.low) / (range.high - range.low);
  }
  return values;
}

Array<double> scaled(Array<double> values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

Array<double> withPeak(Array<double> values, double peak) {
  const double factor = peak / finiteRange(values).high;
  return scaled(std::move(values), factor);
}

}  // namespace proxlens
