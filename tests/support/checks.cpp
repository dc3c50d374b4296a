#include "tests/support/checks.h"

#include <array>
#include <cmath>
#include <numeric>

#include "core/array/dispatch.h"

namespace proxlens::test {
namespace {

double inner(const Array<double>& first, const Array<double>& second) {
  return std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
}

}  // namespace

Array<double> randomArray(const Shape& shape, Random& random, double low, double high) {
  Array<double> values(shape);
  for (double& value : values) value = random.uniform(low, high);
  return values;
}

Shape randomShape(Random& random) {
  const std::array<Index, 10> lengths{1, 2, 3, 7, 8, 13, 16, 21, 37, 53};
  const bool deep = random.integer(0, 2) == 0;
  return {lengths[random.integer(0, 9)], lengths[random.integer(0, deep ? 5 : 9)],
          deep ? lengths[random.integer(1, 4)] : 1, random.integer(1, 3)};
}

double greatestDifference(const Array<double>& first, const Array<double>& second) {
  if (first.shape() != second.shape()) return HUGE_VAL;
  double greatest = 0;
  for (Index index = 0; index < first.size(); ++index) {
    const double difference = std::abs(first[index] - second[index]);
    greatest = std::isnan(difference) ? HUGE_VAL : std::max(greatest, difference);
  }
  return greatest;
}

double adjointError(LinearOperator<double>& map, Random& random) {
  const Array<double> x = randomArray(map.inputShape(), random);
  const Array<double> y = randomArray(map.outputShape(), random);
  // An operator must overwrite its output, whatever that held.
  Array<double> forward(y.shape(), 7);
  Array<double> backward(x.shape(), 7);
  map.apply(x, forward);
  map.applyAdjoint(y, backward);
  return std::abs(inner(forward, y) - inner(x, backward)) /
         std::sqrt(inner(forward, forward) * inner(y, y));
}

double gradientError(SmoothTerm<double>& term, const Array<double>& x, Random& random) {
  const Array<double> direction = randomArray(x.shape(), random);
  const double step = 1e-5 * std::sqrt(inner(x, x) / static_cast<double>(x.size()));
  Point<double> point = term.makePoint();
  const auto valueAt = [&](double distance) {
    for (Index i = 0; i < x.size(); ++i) point.x[i] = x[i] + distance * direction[i];
    term.transform(point);
    term.evaluate(point);
    return point.smooth();
  };
  const double slope = (valueAt(step) - valueAt(-step)) / (2 * step);
  valueAt(0);
  Array<double> gradient(x.shape(), 7);
  term.gradient(point, gradient, nullptr);
  return std::abs(inner(gradient, direction) - slope) / std::sqrt(inner(gradient, gradient));
}

void forEachVectorTarget(FunctionRef<void()> check) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace proxlens::test
