#include "core/restore/psf_from_file.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/psf/measured.h"
#include "core/psf/prepare.h"
#include "core/restore/inspection.h"

namespace proxlens {

Array<double> psfFromFile(const std::string& path, const Inputs& inputs, const Recipe& asked,
                          Resolved& resolved) {
  const auto isFlaw = [&](const std::string& kind, const std::string& found,
                          const std::string& remedy) {
    return noteFlaw(resolved, asked, kind, found, remedy);
  };
  if (path.empty()) throw InputError("No PSF file is chosen. Name one, or pick another blur.");
  std::vector<std::string> warnings;
  Image file = inputs.files.readPsf(path, warnings);
  resolved.report.warn(warnings);
  const Metadata picture =
      inputs.data != nullptr ? withVoxel(inputs.data->metadata, asked.arrangement) : file.metadata;
  if (const auto offset = offsetOf(file.pixels);
      offset &&
      isFlaw("psf-offset", fmt::format("The PSF rests on an even background of {:.4g}.", *offset),
             "That was subtracted.")) {
    file.pixels = withoutOffset(file.pixels);
  }
  if (file.metadata.rowOrderStated && file.metadata.bottomUp != picture.bottomUp &&
      (picture.bottomUp || picture.rowOrderStated) &&
      isFlaw("psf-rows", "The rows of the PSF run the other way than the picture's.",
             "It was turned over.")) {
    file.pixels = upsideDown(file.pixels);
  }
  PreparedPsf prepared = preparePsf(file, inputs.data);
  resolved.report.warn(prepared.warnings);
  if (const auto offset = halfVoxelOffset(prepared.psf);
      offset &&
      isFlaw("psf-centre",
             "The centre of the PSF lies between two voxels, which would shift the result.",
             "It was moved onto one.")) {
    prepared.psf = recentred(std::move(prepared.psf), *offset);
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
    return resampled(std::move(prepared.psf), *ratio);
  }
  return std::move(prepared.psf);
}

}  // namespace proxlens
