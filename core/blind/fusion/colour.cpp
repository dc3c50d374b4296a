#include "core/blind/fusion/colour.h"

#include "core/learned/fusion_network.h"
#include "core/operators/resampling.h"

namespace proxlens {

Array<float> colourSlopes(const Array<float>& tones) {
  // Set by judgement. Fainter edges of luma than this say nothing of the colour.
  constexpr float faintest = 1.5F / 255;
  constexpr double reach = 1.2;  // In cells.
  constexpr Index cell = FusionNetwork::cell;
  const Shape& shape = tones.shape();
  const Array<float> half =
      filtered<float>(tones, {boxFilter(0, shape.width, 2), boxFilter(0, shape.height, 2)});
  const Index width = half.shape().width, height = half.shape().height;
  // The products of the luma's gradient with its own, and with those of the colours.
  Array<float> products(Shape{shape.width / cell, shape.height / cell, 1, 3});
  for (Index channel = 0; channel < 3; ++channel) {
    for (Index y = 0; y + 1 < height; ++y) {
      const float *luma = half.row(y), *other = half.row(y, 0, channel);
      float* sums = products.row(2 * y / cell, 0, channel);
      for (Index x = 0; x + 1 < width; ++x) {
        sums[2 * x / cell] += ((luma[x + 1] - luma[x]) * (other[x + 1] - other[x]) +
                               (luma[x + width] - luma[x]) * (other[x + width] - other[x])) /
                              4;
      }
    }
  }
  products = smoothedPlanes(products, reach);
  Array<float> slopes = channelsOf(products, 1, 2);
  for (Index i = 0; i < slopes.size(); ++i)
    slopes[i] /= products[i % slopes.shape().voxels()] + faintest * faintest;
  return slopes;
}

Array<float> colourBounds(const Array<float>& tones) {
  // Set by judgement: the factor on the range of the cells within this many of a cell.
  constexpr float growth = 1.5F;
  constexpr Index reach = 2, cell = FusionNetwork::cell;
  const Shape& shape = tones.shape();
  const Array<float> means = filtered<float>(
      channelsOf(tones, 1, 2), {boxFilter(0, shape.width, cell), boxFilter(0, shape.height, cell)});
  const Index width = means.shape().width, height = means.shape().height;
  Array<float> bounds(means.shape());
  for (Index i = 0; i < bounds.size(); ++i) {
    const Index x = i % width, y = i / width % height, channel = i / width / height;
    float low = means[i], high = means[i];
    for (Index v = std::max<Index>(y - reach, 0); v <= std::min(y + reach, height - 1); ++v) {
      const float* row = means.row(v, 0, channel);
      for (Index u = std::max<Index>(x - reach, 0); u <= std::min(x + reach, width - 1); ++u) {
        low = std::min(low, row[u]);
        high = std::max(high, row[u]);
      }
    }
    bounds[i] = growth * (high - low);
  }
  return bounds;
}

}  // namespace proxlens
