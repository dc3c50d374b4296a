#include "core/estimate/flaws/dimming.h"

#include <cmath>

#include "core/model/local_sky.h"
#include "core/model/priors/prior_kind.h"
#include "core/operators/blur.h"

namespace proxlens {
namespace {

// The smallest objects lose about the share ρ of their light.
constexpr double leastDimmingWeight = 0.01;

// It reaches 3.5 σ of the PSF's core each way, and so holds what a point leaves in the residual.
Array<double> neighbourhoodOf(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  Shape box{1};
  for (int axis = 0; axis < shape.axes(); ++axis) {
    const Index stride = axis == 0 ? 1 : axis == 1 ? shape.width : shape.width * shape.height;
    double total = 0, squares = 0;
    for (Index i = 0; i < psf.size(); ++i) {
      const Index offset = i / stride % shape.extent(axis) - shape.extent(axis) / 2;
      total += psf[i] * psf[i];
      squares += psf[i] * psf[i] * static_cast<double>(offset * offset);
    }
    const Index reach = std::lround(3.5 * std::sqrt(2 * squares / total));
    box.extent(axis) = 2 * std::clamp<Index>(reach, axis == 2 ? 2 : 3, 16) + 1;
  }
  return Array<double>(box, 1.0 / static_cast<double>(box.size()));
}

}  // namespace

extern const FlawKind dimmedObjects{
    .key = "dimming",
    .label = "Keep the light of dim objects",
    .help = "With few photons a prior takes light from small objects. This gives it back.",
    .remedy = "That light is given back.",
    // The frame does not show it: it follows from the weight that is chosen.
    .find = [](const Inspection&) { return std::optional<FoundFlaw>(); }};

bool dimsSmallObjects(const Model& model) {
  return model.noise.countsPhotons() && model.constraint.kind == ConstraintKind::nonnegative &&
         !model.prior.inRounds() && model.prior.kind->degree == 1 &&
         model.prior.weight > leastDimmingWeight;
}

void returnLight(Array<double>& picture, Array<double> residual, const Array<double>& psf) {
  Array<double> light = localSky(picture, psf, -HUGE_VAL);
  for (Index i = 0; i < light.size(); ++i) {
    light[i] = std::max(picture[i] - light[i], 0.0);
    if (!std::isfinite(residual[i])) residual[i] = 0;
  }
  // With the mean K, light · K(K residual / K light) has the residual's sum.
  const auto mean = makeBlur<double>(light.shape(), neighbourhoodOf(psf), Boundary::reflective);
  Array<double> share(light.shape());
  mean->apply(residual, share);
  mean->apply(light, residual);
  for (Index i = 0; i < share.size(); ++i)
    share[i] = residual[i] > 0 ? std::clamp(share[i] / residual[i], -1.0, 1.0) : 0;
  mean->apply(share, residual);
  for (Index i = 0; i < light.size(); ++i) picture[i] += std::max(residual[i], -1.0) * light[i];
}

}  // namespace proxlens
