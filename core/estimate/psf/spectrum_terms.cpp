#include "core/estimate/psf/spectrum_terms.h"

#include "core/array/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/estimate/psf/spectrum_terms.cpp"
#include <hwy/foreach_target.h>

#include "core/array/lanes-inl.h"

// After highway.h.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

// Adds the samples from `first` on, in whole vectors of this kind, and returns where it stopped.
template <class D>
HWY_INLINE Index addLoss(D d, const Array<float>& samples, const float* gains, const double* terms,
                         Index first, SpectralLoss& sums) {
  const auto lanes = static_cast<Index>(Lanes(d));
  Vec<D> cost = Zero(d), descent[allTerms], normal[allTerms][allTerms];
  for (int j = 0; j < allTerms; ++j) {
    descent[j] = Zero(d);
    for (int k = 0; k <= j; ++k) normal[j][k] = Zero(d);
  }
  Index i = first;
  for (; i + lanes <= samples.shape().width; i += lanes) {
    Vec<D> slope[allTerms], logs[] = {Zero(d), Zero(d)};
    for (int j = 0; j < allTerms; ++j) {
      slope[j] = LoadU(d, samples.row(j) + i);
      logs[j / sceneTerms] = MulAdd(slope[j], constant(d, terms[j]), logs[j / sceneTerms]);
    }
    const auto scene = Mul(LoadU(d, gains + i), Exp(d, clipped(d, logs[0], -70, 70)));
    const auto power = Add(scene, Exp(d, clipped(d, logs[1], -70, 70)));
    const auto residual = Sub(LoadU(d, samples.row(allTerms) + i), Log(d, power));
    const auto loss = Sqrt(MulAdd(residual, residual, constant(d, 1)));
    const auto weight = Div(constant(d, 1), loss), share = Div(scene, power);
    cost = Add(cost, Sub(loss, constant(d, 1)));
    for (int j = 0; j < allTerms; ++j) {
      slope[j] = Mul(slope[j], j < sceneTerms ? share : Sub(constant(d, 1), share));
      const auto weighted = Mul(slope[j], weight);
      descent[j] = MulAdd(residual, weighted, descent[j]);
      for (int k = 0; k <= j; ++k) normal[j][k] = MulAdd(weighted, slope[k], normal[j][k]);
    }
  }
  sums.cost += GetLane(SumOfLanes(d, cost));
  for (int j = 0; j < allTerms; ++j) {
    sums.descent[j] += GetLane(SumOfLanes(d, descent[j]));
    for (int k = 0; k <= j; ++k) sums.normal[j][k] += GetLane(SumOfLanes(d, normal[j][k]));
  }
  return i;
}

SpectralLoss lossKernel(const Array<float>& samples, const float* gains, const double* terms) {
  SpectralLoss sums;
  const Index rest = addLoss(ScalableTag<float>(), samples, gains, terms, 0, sums);
  addLoss(CappedTag<float, 1>(), samples, gains, terms, rest, sums);
  return sums;
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

SpectralLoss spectralLoss(const Array<float>& samples, const float* gains, const double* terms) {
  return PROXLENS_DISPATCH(lossKernel)(samples, gains, terms);
}

}  // namespace proxlens
#endif
