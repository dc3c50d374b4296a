#include "core/restore/choose/psf_from_file.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/estimate/flaws/psf_file.h"
#include "core/psf/grid_pages.h"
#include "core/psf/pixel_scale.h"
#include "core/psf/prepare.h"
#include "core/recipe/flaws.h"
#include "core/recipe/psf_grid.h"
#include "core/restore/choose/inspection.h"

namespace proxlens {
namespace {

Shape gridOfFile(const Image& file, const Recipe& request) {
  const std::optional<std::string> noted = notedGrid(file.metadata);
  const std::optional<Shape> given = nodesOf(request.psfGrid);
  if (noted && given && given != nodesOf(checkedGrid(*noted))) {
    throw InputError(fmt::format("The PSF file holds a grid of {}, not of {}.", checkedGrid(*noted),
                                 request.psfGrid));
  }
  if (!noted && request.psfGrid == "auto") {
    throw InputError(
        "The PSF file does not say what grid its kernels lie on. Give the numbers, as in "
        "`--psf-grid 3x3`.");
  }
  return (noted ? nodesOf(checkedGrid(*noted)) : given).value_or(Shape{1});
}

// Only the middle one's warnings are kept, since the others would say the same in other numbers.
void prepareKernels(std::vector<Image>& kernels, const ImageHeader* data, Report& report) {
  for (std::size_t index = 0; index < kernels.size(); ++index) {
    try {
      PreparedPsf one = preparePsf(kernels[index], data);
      if (index == kernels.size() / 2) report.warn(one.warnings);
      kernels[index].pixels = std::move(one.psf);
    } catch (const InputError& error) {
      if (kernels.size() == 1) throw;
      throw InputError(fmt::format("Kernel {} of the grid: {}", index + 1, error.what()));
    }
  }
}

}  // namespace

Blur psfFromFile(const std::string& path, const Evidence& evidence, const Recipe& request,
                 ChosenBlur& chosen) {
  if (path.empty()) throw InputError("No PSF file is chosen. Name one, or pick another blur.");
  std::vector<std::string> warnings;
  const Image whole = evidence.files.readPsf(path, warnings);
  chosen.report.warn(warnings);
  const ImageHeader* data = evidence.header;
  PsfFile file{.grid = gridOfFile(whole, request)};
  const Region span = data != nullptr ? evidence.picture : wholeRegion(file.grid);
  requireGridFits(file.grid, {span.width, span.height, span.depth});
  file.kernels = kernelsOfGrid(whole, file.grid, data != nullptr ? data->shape.channels : 1);
  file.picture =
      data != nullptr ? withVoxel(data->metadata, request.arrangement) : file.middle().metadata;
  // Without a picture there is no scale to match.
  if (data == nullptr) {
    for (Image& kernel : file.kernels) kernel.metadata.fitsCards.clear();
  }
  if (const auto scale = scaleDifference(file.middle(), file.picture); scale && !scale->credible) {
    chosen.report.warn(
        {scale->text +
         " One of the two is probably in another unit, so the PSF was used as it is."});
  }

  bool measured = false;
  const auto mend = [&](FlawKind::Stage stage) {
    for (const FlawKind* kind : flawKinds()) {
      if (kind->stage != stage || switchFor(request, *kind) == Switch::no) continue;
      if (kind == &psfPosition && !measured) continue;
      PsfFile mended = file;
      const std::optional<std::string> found = kind->mend(mended);
      if (!found || !noteFlaw(*kind, *found, request, chosen.recipe.flaws, chosen.report)) continue;
      file = std::move(mended);
      measured = measured || kind == &psfOffset;
    }
  };
  mend(FlawKind::Stage::psfAsStored);
  prepareKernels(file.kernels, data, chosen.report);
  mend(FlawKind::Stage::psfPrepared);
  std::vector<Array<double>> kernels;
  kernels.reserve(file.kernels.size());
  for (Image& kernel : file.kernels) kernels.push_back(std::move(kernel.pixels));
  return {file.grid, std::move(kernels), span};
}

}  // namespace proxlens
