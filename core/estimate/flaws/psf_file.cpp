// The flaws of a PSF file. core/psf has the arithmetic.
#include "core/estimate/flaws/psf_file.h"

#include <fmt/format.h>

#include <cmath>

#include "core/psf/background.h"
#include "core/psf/measured.h"
#include "core/psf/pixel_scale.h"

namespace proxlens {
namespace {

std::optional<std::string> mendOffset(PsfFile& file) {
  const std::optional<PsfBackground> background = backgroundOf(file.middle().pixels);
  if (!background) return std::nullopt;
  for (Image& kernel : file.kernels) kernel.pixels = withoutBackground(kernel.pixels);
  Image& first = file.kernels.front();
  if (file.kernels.size() == 1 && first.alpha.empty())
    first.pixels = cutAbout(std::move(first.pixels), {});
  if (background->level > 4 * background->deviation)
    return fmt::format("The PSF rests on an even background of {:.4g}.", background->level);
  return fmt::format(
      "The PSF rests on a background of {:.3g} with a noise of {:.3g}, which would pass for its "
      "light.",
      background->level, background->deviation);
}

// The kernels of a grid may be shifted against each other.
std::optional<std::string> mendPosition(PsfFile& file) {
  Image& kernel = file.kernels.front();
  if (file.kernels.size() > 1 || !kernel.alpha.empty()) return std::nullopt;
  const auto offset = offsetOfLight(kernel.pixels);
  if (!offset) return std::nullopt;
  kernel.pixels = cutAbout(std::move(kernel.pixels), *offset);
  return fmt::format(
      "The measured PSF lies {:.1f} pixels from the middle of its file, which would shift the "
      "result.",
      std::hypot((*offset)[0], (*offset)[1], (*offset)[2]));
}

std::optional<std::string> mendRows(PsfFile& file) {
  const Metadata& own = file.middle().metadata;
  if (!own.rowOrderStated || own.bottomUp == file.picture.bottomUp ||
      !(file.picture.bottomUp || file.picture.rowOrderStated))
    return std::nullopt;
  const Shape& grid = file.grid;
  for (Image& kernel : file.kernels) kernel.pixels = upsideDown(kernel.pixels);
  for (Index row = 0; row < grid.height * grid.depth; ++row) {
    const Index opposite = row - 2 * (row % grid.height) + grid.height - 1;
    const auto first = file.kernels.begin() + row * grid.width;
    if (row < opposite)
      std::swap_ranges(first, first + grid.width, file.kernels.begin() + opposite * grid.width);
  }
  return "The rows of the PSF run the other way than the picture's.";
}

std::optional<std::string> mendCentre(PsfFile& file) {
  const auto offset = halfVoxelOffset(file.middle().pixels);
  if (!offset || file.middle().shape().depth == 1) return std::nullopt;
  for (Image& kernel : file.kernels) kernel.pixels = recentred(std::move(kernel.pixels), *offset);
  return "The centre of the PSF lies between two voxels, which would shift the result.";
}

std::optional<std::string> mendVoxel(PsfFile& file) {
  const auto difference = scaleDifference(file.middle(), file.picture);
  if (!difference || !difference->credible) return std::nullopt;
  // An oversampled PSF of even size has its centre between the middle pixels.
  const auto offset =
      file.middle().shape().depth == 1 ? halfVoxelOffset(file.middle().pixels) : std::nullopt;
  for (Image& kernel : file.kernels) {
    if (offset) kernel.pixels = recentred(std::move(kernel.pixels), *offset);
    kernel.pixels = resampled(std::move(kernel.pixels), difference->ratio);
  }
  return difference->text;
}

}  // namespace

extern const FlawKind psfOffset{
    .key = "psf-offset",
    .label = "Remove the PSF's offset",
    .help = "Takes the sky or the camera's offset, and its noise, off a measured PSF.",
    .remedy = "That was taken off.",
    .stage = FlawKind::Stage::psfAsStored,
    .mend = mendOffset};

extern const FlawKind psfPosition{
    .key = "psf-position",
    .label = "Cut out the PSF's star",
    .help = "Centres a measured PSF on its star or bead. A clean kernel is never moved.",
    .remedy = "It was cut out about its own centre.",
    .stage = FlawKind::Stage::psfAsStored,
    .mend = mendPosition};

extern const FlawKind psfRows{.key = "psf-rows",
                              .label = "Match the PSF's row order",
                              .help =
                                  "Turns over a FITS PSF whose rows run the other way than the "
                                  "picture's. Only no keeps it from that.",
                              .remedy = "It was turned over.",
                              .stage = FlawKind::Stage::psfAsStored,
                              .mend = mendRows,
                              .misreading = true};

extern const FlawKind psfCentre{
    .key = "psf-centre",
    .label = "Recentre the PSF",
    .help = "Moves a PSF stack of even size whose centre lies between two voxels.",
    .remedy = "It was moved onto one.",
    .stage = FlawKind::Stage::psfPrepared,
    .mend = mendCentre};

extern const FlawKind psfVoxel{
    .key = "psf-voxel",
    .label = "Resample the PSF",
    .help = "Gives a PSF file the voxel size or the pixel scale of the picture.",
    .remedy = "The PSF was resampled.",
    .stage = FlawKind::Stage::psfPrepared,
    .mend = mendVoxel};

}  // namespace proxlens
