#include "core/estimate/weight/trial_blur.h"

#include "core/array/vector_math.h"

namespace proxlens {

Shape shapeForTrials(const Shape& psf, const Shape& sample) {
  if (psf.depth == 1) return psf;
  constexpr Index widest = 41;
  return {std::min(psf.width, widest), std::min(psf.height, widest),
          std::min(psf.depth, 2 * sample.depth - 1), psf.channels};
}

Blur blurForTrials(const Blur& blur, const PriorSample& sample) {
  const Shape& whole = blur.shape();
  const Shape shape = shapeForTrials(whole, sample.data.shape());
  if (shape == whole || !blur.shares().empty() || sample.model.boundary != Boundary::open)
    return blur;
  std::vector<Array<double>> nodes;
  for (const Array<double>& node : blur.nodes()) {
    const Array<double>& middle = nodes.emplace_back(
        crop(node, {whole.width / 2 - shape.width / 2, whole.height / 2 - shape.height / 2,
                    whole.depth / 2 - shape.depth / 2, shape.width, shape.height, shape.depth}));
    // What is cut off must be haze, and no part of the core.
    if (dot(middle, middle) < 0.95 * dot(node, node)) return blur;
  }
  return {blur.axes(), std::move(nodes)};
}

}  // namespace proxlens
