// The flaws of a PSF file. core/psf/measured.h has the arithmetic.
#include <fmt/format.h>

#include "core/estimate/flaws/flaw_kind.h"
#include "core/psf/measured.h"

namespace proxlens {
namespace {

std::optional<std::string> mendOffset(PsfFile& file) {
  const std::optional<double> offset = offsetOf(file.middle().pixels);
  if (!offset) return std::nullopt;
  for (Image& kernel : file.kernels) kernel.pixels = withoutOffset(kernel.pixels);
  return fmt::format("The PSF rests on an even background of {:.4g}.", *offset);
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
  if (!offset) return std::nullopt;
  for (Image& kernel : file.kernels) kernel.pixels = recentred(std::move(kernel.pixels), *offset);
  return "The centre of the PSF lies between two voxels, which would shift the result.";
}

std::optional<std::string> mendVoxel(PsfFile& file) {
  const auto ratio = voxelRatio(file.middle(), file.picture);
  if (!ratio) return std::nullopt;
  const auto voxelOf = [deep = file.middle().shape().depth > 1](const Metadata& metadata) {
    return fmt::format("{:.4g}", metadata.spacingX) +
           (deep ? fmt::format(" by {:.4g} nm", metadata.spacingZ) : " nm");
  };
  for (Image& kernel : file.kernels) kernel.pixels = resampled(std::move(kernel.pixels), *ratio);
  return fmt::format("The PSF has voxels of {}, and the picture of {}.",
                     voxelOf(file.middle().metadata), voxelOf(file.picture));
}

}  // namespace

extern const FlawKind psfOffset{.key = "psf-offset",
                                .label = "Remove the PSF's offset",
                                .help = "Subtracts the even background of a measured PSF.",
                                .remedy = "That was subtracted.",
                                .stage = FlawKind::Stage::psfAsStored,
                                .mend = mendOffset};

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

extern const FlawKind psfVoxel{.key = "psf-voxel",
                               .label = "Resample the PSF",
                               .help = "Gives a PSF file the voxel size of the picture.",
                               .remedy = "The PSF was resampled.",
                               .stage = FlawKind::Stage::psfPrepared,
                               .mend = mendVoxel};

}  // namespace proxlens
