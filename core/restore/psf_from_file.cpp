#include "core/restore/psf_from_file.h"

#include <fmt/format.h>

#include "core/base/advice.h"
#include "core/base/error.h"
#include "core/psf/grid_pages.h"
#include "core/psf/measured.h"
#include "core/psf/prepare.h"
#include "core/recipe/psf_grid.h"
#include "core/restore/inspection.h"

namespace proxlens {
namespace {

Shape gridOfFile(const Image& file, const Recipe& asked) {
  const std::optional<std::string> noted = notedGrid(file.metadata);
  const std::optional<Shape> given = nodesOf(asked.psfGrid);
  if (noted && given && given != nodesOf(checkedGrid(*noted))) {
    throw InputError(fmt::format("The PSF file holds a grid of {}, not of {}.", checkedGrid(*noted),
                                 asked.psfGrid));
  }
  if (!noted && asked.psfGrid == "auto") {
    throw InputError("The PSF file does not say what grid its kernels lie on. " +
                     advice("Give the numbers, as in --psf-grid 3x3.",
                            "Enter the numbers under Across the frame, as in 3x3."));
  }
  return (noted ? nodesOf(checkedGrid(*noted)) : given).value_or(Shape{1});
}

void turnOver(std::vector<Image>& kernels, const Shape& grid) {
  for (Image& kernel : kernels) kernel.pixels = upsideDown(kernel.pixels);
  for (Index row = 0; row < grid.height * grid.depth; ++row) {
    const Index opposite = row - 2 * (row % grid.height) + grid.height - 1;
    const auto first = kernels.begin() + row * grid.width;
    if (row < opposite)
      std::swap_ranges(first, first + grid.width, kernels.begin() + opposite * grid.width);
  }
}

// Only the middle one's warnings are kept, since the others would say the same in other numbers.
std::vector<Array<double>> prepared(const std::vector<Image>& kernels, const Image* data,
                                    Report& report) {
  std::vector<Array<double>> all;
  for (const Image& kernel : kernels) {
    try {
      PreparedPsf one = preparePsf(kernel, data);
      if (all.size() == kernels.size() / 2) report.warn(one.warnings);
      all.push_back(std::move(one.psf));
    } catch (const InputError& error) {
      if (kernels.size() == 1) throw;
      throw InputError(fmt::format("Kernel {} of the grid: {}", all.size() + 1, error.what()));
    }
  }
  return all;
}

}  // namespace

// The middle kernel is inspected, and all get its remedies.
Blur psfFromFile(const std::string& path, const Inputs& inputs, const Recipe& asked,
                 Resolved& resolved) {
  const auto isFlaw = [&](const std::string& kind, const std::string& found,
                          const std::string& remedy) {
    return noteFlaw(resolved, asked, kind, found, remedy);
  };
  if (path.empty()) throw InputError("No PSF file is chosen. Name one, or pick another blur.");
  std::vector<std::string> warnings;
  const Image whole = inputs.files.readPsf(path, warnings);
  resolved.report.warn(warnings);
  const Shape grid = gridOfFile(whole, asked);
  const Region span = inputs.data != nullptr ? inputs.wholePicture() : wholeRegion(grid);
  requireGridFits(grid, {span.width, span.height, span.depth});
  std::vector<Image> files =
      kernelsOfGrid(whole, grid, inputs.data != nullptr ? inputs.data->channels() : 1);
  const Image& file = files[files.size() / 2];
  const Metadata picture =
      inputs.data != nullptr ? withVoxel(inputs.data->metadata, asked.arrangement) : file.metadata;
  if (const auto offset = offsetOf(file.pixels);
      offset &&
      isFlaw("psf-offset", fmt::format("The PSF rests on an even background of {:.4g}.", *offset),
             "That was subtracted.")) {
    for (Image& one : files) one.pixels = withoutOffset(one.pixels);
  }
  if (file.metadata.rowOrderStated && file.metadata.bottomUp != picture.bottomUp &&
      (picture.bottomUp || picture.rowOrderStated) &&
      isFlaw("psf-rows", "The rows of the PSF run the other way than the picture's.",
             "It was turned over.")) {
    turnOver(files, grid);
  }
  std::vector<Array<double>> kernels = prepared(files, inputs.data, resolved.report);
  if (const auto offset = halfVoxelOffset(kernels[kernels.size() / 2]);
      offset &&
      isFlaw("psf-centre",
             "The centre of the PSF lies between two voxels, which would shift the result.",
             "It was moved onto one.")) {
    for (Array<double>& kernel : kernels) kernel = recentred(std::move(kernel), *offset);
  }
  const auto voxelOf = [&](const Metadata& metadata) {
    return fmt::format("{:.4g}", metadata.spacingX) +
           (file.shape().depth > 1 ? fmt::format(" by {:.4g} nm", metadata.spacingZ) : " nm");
  };
  if (const auto ratio = voxelRatio(file, picture);
      ratio && isFlaw("psf-voxel",
                      fmt::format("The PSF has voxels of {}, and the picture of {}.",
                                  voxelOf(file.metadata), voxelOf(picture)),
                      "The PSF was resampled.")) {
    for (Array<double>& kernel : kernels) kernel = resampled(std::move(kernel), *ratio);
  }
  return {grid, std::move(kernels), span};
}

}  // namespace proxlens
