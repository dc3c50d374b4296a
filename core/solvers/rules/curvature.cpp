#include "core/solvers/rules/curvature.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "core/array/vector_math.h"
#include "core/base/random.h"
#include "core/model/data_fit.h"

namespace proxlens {
namespace {

template <class T>
bool fitsSquares(const Problem<T>& problem) {
  return problem.fit != nullptr && problem.model.noise.offers(Capability::leastSquares);
}

// Of a symmetric tridiagonal matrix, by bisection: t lies above every eigenvalue just where all
// pivots of t − T are positive. beside[i] joins the rows i − 1 and i.
double greatestEigenvalue(const std::vector<double>& diagonal, const std::vector<double>& beside) {
  double low = std::ranges::max(diagonal);
  double high = low + 2 * std::ranges::max(beside);
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (low + high) / 2;
    double pivot = 1;
    for (std::size_t i = 0; i < diagonal.size() && pivot > 0; ++i)
      pivot = middle - diagonal[i] - beside[i] * beside[i] / pivot;
    (pivot > 0 ? high : low) = middle;
  }
  return high;
}

}  // namespace

template <class T>
bool isQuadratic(const Problem<T>& problem) {
  const Prior& prior = problem.model.prior;
  if (!fitsSquares(problem) ||
      !(prior.offers(Capability::addsNoCurvature) || prior.offers(Capability::quadratic)))
    return false;
  const Observation<T>& seen = problem.fit->observation();
  return std::none_of(seen.data, seen.data + seen.size,
                      [&](T value) { return value >= seen.saturation; });
}

template <class T>
HessianProduct<T>::HessianProduct(Problem<T>& problem)
    : smooth_(*problem.smooth),
      share_(isQuadratic(problem) ? 1 : std::sqrt(std::numeric_limits<T>::epsilon())),
      moved_(smooth_.makePoint()) {}

template <class T>
void HessianProduct<T>::apply(const Array<T>& x, const Array<T>& gradient, const Array<T>& v,
                              Array<T>& result) {
  const double length = std::sqrt(dot(v, v));
  if (!(length > 0)) return result.fill(0);
  const double size = std::sqrt(dot(x, x));
  const double step = share_ * (size > 0 ? size : 1) / length;
  combine(1, x, step, v, moved_.x);
  smooth_.transform(moved_);
  smooth_.gradient(moved_, result, nullptr);
  combine(1, result, -1, gradient, result);
  combine(1 / step, result, 0, result, result);
}

template <class T>
double greatestCurvature(Problem<T>& problem, const Array<T>& start) {
  constexpr int mostSteps = 100;
  SmoothTerm<T>& smooth = *problem.smooth;
  Point<T> point = smooth.makePoint();
  point.x = start;
  if (fitsSquares(problem))
    point.x.fill(static_cast<T>(std::sqrt(dot(start, start) / static_cast<double>(start.size()))));
  smooth.transform(point);
  Array<T> gradient(start.shape());
  smooth.gradient(point, gradient, nullptr);

  HessianProduct<T> hessian(problem);
  Array<T> earlier(start.shape());
  Array<T> vector(start.shape());
  Array<T> next(start.shape());
  Random random(1);
  for (T& value : vector) value = static_cast<T>(random.normal());
  combine(1 / std::sqrt(dot(vector, vector)), vector, 0, vector, vector);
  std::vector<double> diagonal;
  std::vector<double> beside{0};
  double greatest = 0;
  for (int step = 0, settled = 0; step < std::min<Index>(mostSteps, start.size()); ++step) {
    hessian.apply(point.x, gradient, vector, next);
    diagonal.push_back(dot(vector, next));
    if (!std::isfinite(diagonal.back())) break;
    const double before = std::exchange(greatest, greatestEigenvalue(diagonal, beside));
    settled = std::abs(greatest - before) <= 1e-9 * std::abs(greatest) ? settled + 1 : 0;
    combine(1, next, -diagonal.back(), vector, next);
    combine(1, next, -beside.back(), earlier, next);
    beside.push_back(std::sqrt(dot(next, next)));
    if (settled == 3 || !(beside.back() > 1e-7 * std::abs(greatest))) break;
    std::swap(earlier, vector);
    combine(1 / beside.back(), next, 0, next, vector);
  }
  return greatest;
}

template <class T>
double lipschitzOf(Problem<T>& problem, const Array<T>& start) {
  const bool normBounds =
      fitsSquares(problem) && problem.model.prior.offers(Capability::addsNoCurvature);
  const double found = problem.lipschitz ? problem.lipschitz()
                       : normBounds      ? problem.smooth->lipschitzConstant()
                                         : greatestCurvature(problem, start);
  return found > 0 ? found : 1;
}

template class HessianProduct<float>;
template class HessianProduct<double>;
template bool isQuadratic(const Problem<float>&);
template bool isQuadratic(const Problem<double>&);
template double greatestCurvature(Problem<float>&, const Array<float>&);
template double greatestCurvature(Problem<double>&, const Array<double>&);
template double lipschitzOf(Problem<float>&, const Array<float>&);
template double lipschitzOf(Problem<double>&, const Array<double>&);

}  // namespace proxlens
