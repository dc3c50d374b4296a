#include "core/teaching/singular_values.h"

#include <algorithm>
#include <numeric>

#include "core/model/catalogue.h"
#include "core/model/priors/prior_kind.h"
#include "core/operators/differences.h"
#include "core/operators/fourier.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

constexpr std::size_t evenGroups = 150;  // Those at the beginning are smaller, and so come on top.

ComplexArray<double> spectrumOfPicture(const Array<double>& picture) {
  const RealFourier<double> fourier(picture.shape());
  ComplexArray<double> spectrum(fourier.spectrumShape());
  fourier.forward(picture, spectrum);
  return spectrum;
}

}  // namespace

SingularValues::SingularValues(const Array<double>& data, const Array<double>& psf,
                               double background)
    : shape_(data.shape()),
      transfer_(RealFourier<double>(shape_).transfer(psf)),
      data_(spectrumOfPicture(data)),
      order_(data_.size()) {
  const auto pixels = static_cast<double>(data.size());
  data_[0] -= background * pixels;
  std::iota(order_.begin(), order_.end(), 0);
  const auto squaredValue = [this](Index place) { return std::norm(transfer_[place]); };
  std::ranges::stable_sort(order_, std::greater(), squaredValue);
  const double zero = 1e-26 * squaredValue(order_[0]);
  while (order_.size() > 1 && squaredValue(order_.back()) <= zero) order_.pop_back();

  double before = 0;
  for (std::size_t first = 0; first < order_.size(); first = ends_.back()) {
    const std::size_t size = std::min(first / 8, order_.size() / evenGroups) + 1;
    ends_.push_back(std::min(first + size, order_.size()));
    double modes = 0;
    double values = 0;
    double coefficients = 0;
    for (std::size_t rank = first; rank < ends_.back(); ++rank) {
      // All columns of the half spectrum but its edges stand for their conjugates too.
      const Index column = order_[rank] % data_.shape().width;
      const double count = column == 0 || 2 * column == shape_.width ? 1 : 2;
      modes += count;
      values += count * squaredValue(order_[rank]);
      coefficients += count * std::norm(data_[order_[rank]]) / pixels;
    }
    groups_.push_back(
        {before + (modes + 1) / 2, std::sqrt(values / modes), std::sqrt(coefficients / modes)});
    before += modes;
  }
}

std::vector<double> SingularValues::groupMeans(const std::function<double(Index)>& factor) const {
  std::vector<double> means;
  std::size_t rank = 0;
  for (const std::size_t end : ends_) {
    double sum = 0;
    double weights = 0;
    for (; rank < end; ++rank) {
      const double weight = std::norm(data_[order_[rank]]);
      if (weight > 0) sum += weight * factor(order_[rank]);
      weights += weight;
    }
    means.push_back(weights > 0 ? sum / weights : NAN);
  }
  return means;
}

std::vector<double> SingularValues::filterFactorsOf(const Array<double>& x) const {
  const ComplexArray<double> spectrum = spectrumOfPicture(x);
  return groupMeans(
      [&](Index place) { return (transfer_[place] * spectrum[place] / data_[place]).real(); });
}

std::optional<std::vector<double>> SingularValues::filterFactorsOf(const Recipe& recipe,
                                                                   int iterations,
                                                                   double steplength) const {
  if (!toNoise(recipe.channel(0).noise).offers(Capability::leastSquares) ||
      toConstraint(recipe.constraint).kind != ConstraintKind::none) {
    return std::nullopt;
  }
  const Prior prior = toPrior(recipe.channel(0).prior);
  const Method method = toMethod(recipe.method);
  if (prior.offers(Capability::quadratic)) {
    const int order = prior.kind->derivativeOrder(prior);
    const Grid grid{shape_, true, 1};
    if (order > 0 && shape_.depth > 1) return std::nullopt;  // It would need the voxels' size.
    return groupMeans([&](Index place) {
      const double square = std::norm(transfer_[place]);
      return square / (square + prior.weight * std::pow(laplacianEigenvalue(grid, place), order));
    });
  }
  if (method.loop == Loop::truncatedSvd) {
    const double least = method.truncation * groups_[0].value;
    return groupMeans([&](Index place) { return std::abs(transfer_[place]) >= least ? 1 : 0; });
  }
  const bool landweber = prior.absent() &&
                         method.steplength.kind == SteplengthRule::Kind::lipschitz &&
                         method.metric.kind == MetricRule::Kind::identity &&
                         method.search.kind == SearchRule::Kind::none &&
                         method.inertia.kind == InertiaRule::Kind::none;
  if (!landweber || recipe.startsFromFile()) return std::nullopt;
  return groupMeans([&](Index place) {
    // The start has factors of its own: the data has σ, and a flat picture only its mean.
    const double start = recipe.start == "data" || place == 0 ? transfer_[place].real() : 0;
    return 1 - (1 - start) * std::pow(1 - steplength * std::norm(transfer_[place]), iterations);
  });
}

}  // namespace proxlens
