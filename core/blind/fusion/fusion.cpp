#include "core/blind/fusion/fusion.h"

#include <cmath>

#include "core/blind/fusion/fusion_tiles.h"
#include "core/operators/resampling.h"

namespace proxlens {
namespace {

constexpr int mostFusedScales = 4;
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

}  // namespace

Fused fuse(const Array<float>& data, const Array<float>& solved, bool corrects,
           const Progress& progress) {
  return fusedOnScales(data, solved, corrects, mostFusedScales, progress);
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

double bytesToMapBlur(const Shape& picture) {
  // The luma, the coarser change and the result, and the smaller scales.
  constexpr Index planes = 4;
  return sizeof(float) * static_cast<double>(picture.size() + planes * picture.voxels()) +
         bytesToFuseTile(picture);
}

}  // namespace proxlens
