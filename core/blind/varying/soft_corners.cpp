#include "core/blind/varying/soft_corners.h"

#include <cmath>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"

namespace proxlens {
namespace {

constexpr double greatestSoftness = 8;

// In a square of this side. The Gaussian is even, so this is a correlation too.
Array<float> smoothed(const Array<float>& values, const Kernel& gaussian, Index side) {
  Array<float> result({side, side});
  const Index reach = sideOf(gaussian) / 2;
  for (Index y = -reach; y <= reach; ++y) {
    for (Index x = -reach; x <= reach; ++x) {
      if (const float weight = gaussian(x + reach, y + reach); weight > 1e-5F)
        addShifted(values.data(), values.shape().width, Place(x, y), weight, result.data(), side);
    }
  }
  return result;
}

}  // namespace

SoftCorners::SoftCorners(Kernel kernel, const Shape& picture)
    : common_(std::move(kernel)), middle_((picture.width - 1) / 2.0, (picture.height - 1) / 2.0) {}

Kernel SoftCorners::gaussianAt(Place place, const Widths& widths) const {
  const Place outward = (place - middle_) / std::abs(middle_);
  const Place turn = std::polar(1.0, -std::arg(outward));
  // A sampled Gaussian with the σ of this floor is still a point.
  const auto widthOf = [&](double corner) { return std::hypot(corner * std::norm(outward), 0.25); };
  const double along = widthOf(widths[0]), across = widthOf(widths[1]);
  const auto reach = static_cast<Index>(std::ceil(3 * std::max(along, across)));
  Array<double> gaussian({2 * reach + 1, 2 * reach + 1});
  for (Index y = -reach; y <= reach; ++y) {
    for (Index x = -reach; x <= reach; ++x) {
      const Place offset = Place(x, y) * turn;
      gaussian(x + reach, y + reach) =
          std::exp(-std::norm(Place(offset.real() / along, offset.imag() / across)) / 2);
    }
  }
  return kernelFrom(gaussian);
}

Index SoftCorners::side() const {
  return sideOf(common_) + 2 * static_cast<Index>(std::ceil(2.5 * softness() + 3));
}

Kernel SoftCorners::kernelAt(Place place) const {
  return smoothed(common_, gaussianAt(place, widths_), side());
}

// The widths are from a pattern search on the share of each patch's energy that its kernel
// explains.
void SoftCorners::fit(const std::vector<PatchEvidence>& patches) {
  if (patches.empty()) return;
  std::vector<NormalMatrix> normals;
  normals.reserve(patches.size());
  for (const PatchEvidence& patch : patches) normals.emplace_back(patch.equations);
  const auto explained = [&](const Widths& widths) {
    return parallelSum(std::ssize(patches), 1 << 20, [&](Index begin, Index end, int) {
      Sums sum{};
      for (Index i = begin; i < end; ++i) {
        const Array<float>& correlation = patches[i].equations.correlation;
        const Kernel kernel =
            smoothed(common_, gaussianAt(patches[i].place, widths), sideOf(correlation));
        const double match = std::max(dot(kernel, correlation), 1e-9);
        sum[0] += patches[i].weight * std::log(match * match / dot(kernel, normals[i](kernel)));
      }
      return sum;
    })[0];
  };
  double best = explained(widths_);
  for (const double step : {1.0, 1.0, 0.5, 0.25, 0.12}) {
    const Widths from = widths_;
    for (const auto& [along, across] : {Widths{1, 1}, {-1, -1}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}}) {
      const Widths tried{std::clamp(from[0] + step * along, 0.0, greatestSoftness),
                         std::clamp(from[1] + step * across, 0.0, greatestSoftness)};
      if (const double value = explained(tried); value > best) {
        best = value;
        widths_ = tried;
      }
    }
  }
  fitCommonKernel(patches);
}

// With each patch's Gaussian G moved onto its edges, A becomes GAG and b becomes Gb.
void SoftCorners::fitCommonKernel(const std::vector<PatchEvidence>& patches) {
  const Index side = std::min(sideOf(common_) + 2, sideOf(patches[0].kernel));
  std::vector<KernelEquations> each(patches.size());
  parallelFor(std::ssize(patches), [&](Index i, int) {
    const auto& [autocorrelation, correlation] = patches[i].equations;
    const Kernel gaussian = gaussianAt(patches[i].place, widths_);
    each[i] = {smoothed(smoothed(autocorrelation, gaussian, autocorrelation.shape().width),
                        gaussian, 2 * side - 1),
               smoothed(correlation, gaussian, side)};
  });
  KernelEquations sum{Array<float>({2 * side - 1, 2 * side - 1}), Array<float>({side, side})};
  for (std::size_t i = 0; i < patches.size(); ++i) {
    const auto weight = static_cast<float>(patches[i].weight / energyOf(patches[i].equations));
    combine(1, sum.autocorrelation, weight, each[i].autocorrelation, sum.autocorrelation);
    combine(1, sum.correlation, weight, each[i].correlation, sum.correlation);
  }
  common_ =
      centredOnMass(cleaned(fitKernel(sum, framed(common_, side), lightPenalties), 0.03, 0.02));
}

}  // namespace proxlens
