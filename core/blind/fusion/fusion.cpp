#include "core/blind/fusion/fusion.h"

#include <cmath>

#include "core/blind/fusion/fusion_tiles.h"
#include "core/learned/fusion_network.h"
#include "core/operators/resampling.h"

namespace proxlens {
namespace {

// The network was trained on three scales. A fourth overshoots, unless the blur is wide enough.
constexpr int usualScales = 3;
constexpr Index pixelsForFourScales = 4'000'000;
constexpr Index leastHalvedSide = 96;
constexpr Index mostMappedPixels = 1'000'000;

Array<float> lanczosResized(const Array<float>& planes, double scale, const Shape& shape) {
  if (planes.empty()) return {};
  const auto along = [&](int axis) {
    return lanczosFilter(placesAtScale(shape.extent(axis), scale), planes.shape().extent(axis));
  };
  return filtered<float>(planes, {along(0), along(1)});
}

Array<float> halvedPlanes(const Array<float>& planes) {
  return lanczosResized(planes, 0.5,
                        {(planes.shape().width + 1) / 2, (planes.shape().height + 1) / 2});
}

// The result on half the scale is one more candidate, which is how wide blurs are undone.
Fused fusedOnScales(const Array<float>& data, const Array<float>& solved, bool corrects, int scales,
                    const Progress& progress) {
  const Shape& shape = data.shape();
  Fused coarser;
  if (scales > 1 && std::min(shape.width, shape.height) >= leastHalvedSide) {
    coarser = fusedOnScales(halvedPlanes(data), halvedPlanes(solved), corrects, scales - 1,
                            {[&](double done) { progress.report(done / 4); }, {}, progress.stop});
    coarser.change = lanczosResized(coarser.change, 2, shape);
  }
  return fuseTiles(data, solved, coarser, corrects,
                   {[&](double done) { progress.report((1 + 3 * done) / 4); }, {}, progress.stop});
}

// Real lenses differ from the simulated ones, and the network then overshoots on a wide defocus.
// The figures were chosen on the pictures of the benchmark `depth`.
float keptOfWideDisc(const Fused& fused, Index cell) {
  constexpr float mostTaken = 0.15F, fromWidth = 4, toWidth = 10;
  const float wide = (fused.map.of(BlurMap::width)[cell] - fromWidth) / (toWidth - fromWidth);
  return 1 - mostTaken * std::clamp(wide, 0.0F, 1.0F) * fused.map.of(BlurMap::defocused)[cell] *
                 (1 - fused.solvedShare[cell]);
}

// The solver also rings for some way around a sharp place, over skin that is too smooth for the
// network to tell whose it is. That reach, in cells, and the factor are set by judgement.
void holdBack(Fused& fused) {
  constexpr double reach = 6;
  constexpr float caution = 10;
  Array<float> kept = sharpEdges(fused.map);
  for (float& chance : kept) chance *= chance;
  kept = smoothedPlanes(kept, reach);
  for (Index i = 0; i < kept.size(); ++i) {
    kept[i] =
        keptOfWideDisc(fused, i) * (1 - std::min(caution * kept[i], 1.0F) * fused.solvedShare[i]);
  }
  const Shape& shape = fused.change.shape();
  std::vector<float> factors(kept.shape().width * FusionNetwork::cell);
  for (Index y = 0; y < shape.height; ++y) {
    interpolateCells(kept, 0, y, factors);
    for (Index channel = 0; channel < shape.channels; ++channel) {
      float* row = fused.change.row(y, 0, channel);
      for (Index x = 0; x < shape.width; ++x) row[x] *= factors[x];
    }
  }
}

}  // namespace

Fused fuse(const Array<float>& data, const Array<float>& solved, bool corrects,
           const Progress& progress) {
  const int scales = usualScales + (data.shape().voxels() > pixelsForFourScales ? 1 : 0);
  Fused fused = fusedOnScales(data, solved, corrects, scales, progress);
  if (!fused.change.empty()) holdBack(fused);
  return fused;
}

BlurMap mapOfBlur(Array<float> tones, const Progress& progress) {
  tones = channelsOf(tones, 0);
  Index reduction = 1;
  for (; tones.size() > mostMappedPixels; reduction *= 2) tones = halvedPlanes(tones);
  BlurMap map = fuse(tones, {}, true, progress).map;
  if (map.empty()) return map;
  map.cell *= reduction;
  for (float& width : std::span(map.values.row(0, 0, BlurMap::width), map.cells()))
    width *= static_cast<float>(reduction);
  return map;
}

Array<float> sharpEdges(const BlurMap& map) {
  constexpr float plainContrast = 1.5F / 255;
  Array<float> sharp(map.values.shape().withChannels(1));
  for (Index i = 0; i < map.cells(); ++i) {
    sharp[i] = (1 - map.of(BlurMap::defocused)[i] - map.of(BlurMap::moved)[i]) *
               std::min(map.of(BlurMap::contrast)[i] / plainContrast, 1.0F);
  }
  return sharp;
}

double bytesToMapBlur(const Shape& picture) {
  // The luma, the coarser change and the result, and the smaller scales.
  constexpr Index planes = 4;
  return sizeof(float) * static_cast<double>(picture.size() + planes * picture.voxels()) +
         bytesToFuseTile(picture);
}

}  // namespace proxlens
