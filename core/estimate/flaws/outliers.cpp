#include <fmt/format.h>

#include "core/estimate/flaws/flaw_kind.h"
#include "core/estimate/flaws/outlier_detector.h"

namespace proxlens {
namespace {

std::optional<FoundFlaw> findOutliers(const Inspection& frame) {
  const ImageHeader& header = frame.picture.header();
  // A model with heavy tails copes by itself, and compression spreads a hot pixel out.
  const auto forgives = [](const Model& model) {
    return model.noise.offers(Capability::heavyTails) || model.noise.offers(Capability::roughPsf);
  };
  if (frame.psf.shape().voxels() == 1 ||
      (!frame.demanded &&
       (header.metadata.lossy || frame.crowded || std::ranges::any_of(frame.models, forgives))))
    return std::nullopt;
  const OutlierSearch search{frame.saturation, header.colour && frame.findings.isPhotograph()};
  FlawMap found;
  for (Index time = 0; time < header.timePoints; ++time) {
    for (const Region& region : frame.picture.pieces()) {
      const Values values = frame.picture.read(region, time, frame.borders).all();
      // A cut edge hides a pixel's neighbours, so the piece that overlaps it judges there.
      const auto margin = [](bool cut) { return cut ? PieceReader::overlap / 2 : 0; };
      Region inner{margin(region.x > 0), margin(region.y > 0), 0, 0, 0, region.depth};
      inner.width = region.width - inner.x - margin(region.x + region.width < header.shape.width);
      inner.height =
          region.height - inner.y - margin(region.y + region.height < header.shape.height);
      for (Index channel = 0; channel < header.shape.channels; ++channel) {
        const Index kernel = std::min(channel, frame.psf.shape().channels - 1);
        const FlawMap own{.outliers =
                              outliersIn(*values, channel, frame.psf.sharpest(), kernel, search)};
        found.add(own.within(inner, 0, header.shape.channels),
                  {region.x + inner.x, region.y + inner.y, region.z}, time * header.shape.channels);
      }
    }
  }
  const Index count = countOf(found.outliers);
  if (count == 0) return std::nullopt;
  return FoundFlaw{
      fmt::format("{} {} sharper than the PSF allows, as hot or dead pixels and cosmic rays are.",
                  pixelsText(count), count == 1 ? "is" : "are"),
      std::move(found)};
}

}  // namespace

extern const FlawKind outlyingPixels{
    .key = "outliers",
    .label = "Leave out hot pixels",
    .help = "Hot and dead pixels and cosmic rays: whatever is narrower than the PSF.",
    .remedy = "The result fills in from the neighbours.",
    .find = findOutliers,
    .marksPixels = true};

}  // namespace proxlens
