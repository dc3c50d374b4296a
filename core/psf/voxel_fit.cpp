#include "core/psf/voxel_fit.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/error.h"

namespace proxlens {
namespace {

// Set by judgement. Nobody samples a blur with more voxels than this across its full width,
constexpr double finestSampling = 30;
// and with voxels of so many widths it is not sampled at all.
constexpr double coarsestSampling = 8;
// The least pixels of cameras, in nanometres.
constexpr double leastCameraPixel = 2000;

std::string causeOfFine(double spacing, double width, const char* key) {
  return 1000 * spacing < coarsestSampling * width
             ? fmt::format("Is that in micrometres? Then give {}={:g}.", key, 1000 * spacing)
             : "Check the voxel size and the aperture.";
}

std::string causeOfCoarse(double spacing, double width, const char* key) {
  if (spacing / 1000 > width / finestSampling * 3)
    return fmt::format("Is its unit out by 1000? Then give {}={:g}.", key, spacing / 1000);
  if (key == std::string_view("xy") && spacing >= leastCameraPixel)
    return "Is that the camera's pixel? Then divide it by the magnification.";
  return "Check the voxel size and the aperture, unless the picture was binned or shrunk.";
}

}  // namespace

std::optional<std::string> voxelMisfit(const Microscope& microscope, const Shape& image) {
  const auto& [aperture, wavelength, index, pixel, spacing] = microscope;
  // The full widths at half maximum of a widefield PSF.
  const double across = 0.514 * wavelength / aperture;
  const double along =
      0.886 * wavelength / (index - std::sqrt(index * index - aperture * aperture));
  const bool stack = image.width == 0 || image.depth > 1;
  if (across > finestSampling * pixel) {
    const std::string text =
        fmt::format("With pixels of {:g} nm, the blur of these optics is {:.0f} pixels wide", pixel,
                    across / pixel);
    const std::string cause = causeOfFine(pixel, across, "xy");
    if (image.width > 0 && across > pixel * std::max(image.width, image.height))
      throw InputError(fmt::format("{}, which is more than the picture. {}", text, cause));
    return fmt::format("{}. {}", text, cause);
  }
  if (stack && along > finestSampling * spacing) {
    return fmt::format(
        "With slices {:g} nm apart, the blur of these optics is {:.0f} slices long. {}", spacing,
        along / spacing, causeOfFine(spacing, along, "z"));
  }
  if (pixel > coarsestSampling * across ||
      (pixel > 2 * across && (!stack || spacing > 2 * along))) {
    return fmt::format(
        "The blur of these optics is {:.0f} nm wide, which is well under one pixel of {:g} nm, so "
        "there is little to undo. {}",
        across, pixel, causeOfCoarse(pixel, across, "xy"));
  }
  if (stack && spacing > coarsestSampling * along) {
    return fmt::format(
        "The blur of these optics is {:.0f} nm long, which is well under the {:g} nm between "
        "slices. {}",
        along, spacing, causeOfCoarse(spacing, along, "z"));
  }
  return std::nullopt;
}

}  // namespace proxlens
