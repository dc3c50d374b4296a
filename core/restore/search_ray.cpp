#include "core/restore/search_ray.h"

#include <algorithm>

#include "core/array/vector_math.h"

namespace proxlens {
namespace {

// In accepted steps. Further out, the rise of f would flatten the part that decides.
constexpr double longestRay = 6;
constexpr double shortestRay = 2.2;

std::vector<double> stepsToSample(const std::vector<Trial>& trials, Index unknowns) {
  const double accepted = trials.back().step;
  const double longest = std::ranges::max(trials, {}, &Trial::step).step;
  const double end = std::clamp(1.1 * longest, shortestRay * accepted, longestRay * accepted);
  // Each sample is a pass over the picture.
  const int count = unknowns <= 1'000'000 ? 32 : 10;
  std::vector<double> steps{accepted};
  for (int index = 0; index <= count; ++index) steps.push_back(end * index / count);
  std::ranges::sort(steps);
  return steps;
}

}  // namespace

template <class T>
SearchRay sampleSearchRay(const Solver<T>& solver, const Problem<T>& problem,
                          LinearOperator<T>& forward) {
  const StepArrays<T> arrays = solver.arrays();
  const std::vector<Trial>& trials = solver.trials();
  if (trials.empty() || !trials.back().accepted || !arrays.origin || !arrays.gradient) return {};
  const Point<T>& end = solver.current();
  const double accepted = trials.back().step;
  const double scale = problem.unit * problem.unit;
  Array<T> blurredOrigin(end.blurred.shape());
  forward.apply(*arrays.origin, blurredOrigin);

  Point<T> point = problem.smooth->makePoint();
  combine(1, end.x, -1, *arrays.origin, point.x);
  SearchRay ray{.steps = stepsToSample(trials, end.x.size()),
                .slope = scale * dot(*arrays.gradient, point.x) / accepted};
  const Bounds bounds = problem.proximal->bounds();
  const double slack = 1e-5 * problem.dataScale;
  const auto inside = [&](T x) { return x >= bounds.lower - slack && x <= bounds.upper + slack; };
  for (const double step : ray.steps) {
    interpolate(*arrays.origin, end.x, step / accepted, point.x);
    interpolate(blurredOrigin, end.blurred, step / accepted, point.blurred);
    problem.smooth->evaluate(point);
    ray.smooth.push_back(scale * point.smooth());
    ray.objective.push_back(std::ranges::all_of(point.x, inside)
                                ? scale * (point.smooth() + problem.proximal->value(point.x))
                                : NAN);
  }
  return ray;
}

template SearchRay sampleSearchRay(const Solver<float>&, const Problem<float>&,
                                   LinearOperator<float>&);
template SearchRay sampleSearchRay(const Solver<double>&, const Problem<double>&,
                                   LinearOperator<double>&);

}  // namespace proxlens
