#include "core/teaching/problem_constants.h"

#include <algorithm>

#include "core/array/vector_math.h"
#include "core/model/data_fit.h"
#include "core/model/priors/prior_kind.h"
#include "core/operators/fourier.h"
#include "core/races/posed_problem.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/driver.h"
#include "core/solvers/rules/curvature.h"

namespace proxlens {
namespace {

struct EigenvalueRange {
  double least = 0;
  double greatest = 0;
};

// ∇²f v, for a quadratic f.
Array<double> curvatureAlong(Problem<double>& problem, Array<double> v) {
  SmoothTerm<double>& smooth = *problem.smooth;
  Point<double> point = smooth.makePoint();
  Array<double> atZero(smooth.shape());
  smooth.gradient(point, atZero, nullptr);
  // As large as the data, so that the difference of the two gradients keeps its digits.
  combine(problem.dataScale, v, 0, v, point.x);
  smooth.transform(point);
  smooth.gradient(point, v, nullptr);
  combine(1 / problem.dataScale, v, -1 / problem.dataScale, atZero, v);
  return v;
}

EigenvalueRange eigenvaluesOfTwoUnknowns(Problem<double>& problem) {
  const auto column = [&](Index index) {
    Array<double> unit(problem.smooth->shape());
    unit[index] = 1;
    return curvatureAlong(problem, std::move(unit));
  };
  const Array<double> first = column(0);
  const Array<double> second = column(1);
  const double mean = (first[0] + second[1]) / 2;
  const double radius = std::hypot((first[0] - second[1]) / 2, first[1]);
  return {mean - radius, mean + radius};
}

bool hasCirculantHessian(const Problem<double>& problem) {
  const Observation<double>& seen = problem.fit->observation();
  return problem.blur && !problem.blur->varies() && problem.model.boundary == Boundary::periodic &&
         std::none_of(seen.data, seen.data + seen.size, [](double z) { return std::isnan(z); });
}

// They are the Fourier transform of its first column.
EigenvalueRange eigenvaluesOfCirculant(Problem<double>& problem) {
  const Shape shape = problem.smooth->shape();
  Array<double> unit(shape);
  for (Index channel = 0; channel < shape.channels; ++channel) unit(0, 0, 0, channel) = 1;
  const RealFourier<double> fourier(shape);
  ComplexArray<double> spectrum(fourier.spectrumShape());
  fourier.forward(curvatureAlong(problem, std::move(unit)), spectrum);
  const auto [least, greatest] =
      std::ranges::minmax(spectrum, {}, [](std::complex<double> value) { return value.real(); });
  return {least.real(), greatest.real()};
}

EigenvalueRange curvaturesOf(Problem<double>& problem, const Array<double>& start) {
  if (isQuadratic(problem) && (start.size() == 2 || hasCirculantHessian(problem))) {
    const auto [least, greatest] =
        start.size() == 2 ? eigenvaluesOfTwoUnknowns(problem) : eigenvaluesOfCirculant(problem);
    return {least > 1e-11 * greatest ? least : 0, greatest};
  }
  const Prior& prior = problem.model.prior;
  const bool ridge = prior.offers(Capability::quadratic) && prior.kind->derivativeOrder(prior) == 0;
  return {ridge ? prior.weight : 0, lipschitzOf(problem, start)};
}

}  // namespace

ProblemConstants constantsOf(Problem<double>& problem, const Array<double>& start) {
  const Model& model = problem.model;
  const Prior& prior = model.prior;
  // A typed f has no data term, and nothing is known about it.
  if (problem.fit == nullptr || !model.noise.offers(Capability::convex) ||
      !capabilitiesOf(model).hasAnyOf({Capability::noPrior, Capability::quadratic,
                                       Capability::gradientNorm, Capability::totalVariation,
                                       Capability::absoluteSum})) {
    return {};
  }
  ProblemConstants constants{
      .convex = true,
      .exactStep = prior.smooth() || prior.offers(Capability::absoluteSum),
      .smooth = prior.smooth() && model.constraint.kind == ConstraintKind::none,
      .quadratic = isQuadratic(problem)};
  if (model.noise.offers(Capability::leastSquares)) {
    const EigenvalueRange curvatures = curvaturesOf(problem, start);
    constants.lipschitz = curvatures.greatest;
    constants.convexity = curvatures.least;
  }
  if (!prior.smooth()) {
    // A sum of n norms is at most √n times the norm of all, and ‖∇‖² ≤ 4 for each axis.
    const Shape& shape = start.shape();
    const double squaredNorm = prior.offers(Capability::absoluteSum)
                                   ? 1
                                   : 8 + (shape.depth > 1 ? 4 * std::pow(model.depthScale, 2) : 0);
    constants.priorSlope =
        prior.weight * std::sqrt(squaredNorm * static_cast<double>(start.size()));
  }
  return constants;
}

ProblemConstants measureConstants(const PosedProblem& posed, int iterations,
                                  const std::stop_token& stop) {
  Problem<double> problem = posed.make();
  ProblemConstants constants = constantsOf(problem, posed.start);
  if (!constants.convex) return constants;
  const auto solver =
      makeSolver(problem, toMethod(automaticMethod(posed.offers).value), posed.start);
  const auto keepLowest = [&](const Record& record) {
    if (record.objective >= constants.minimum) return true;
    constants.minimum = record.objective;
    constants.distance = std::sqrt(squaredDistance(posed.start, solver->current().x));
    return true;
  };
  drive(*solver, {.iterations = iterations, .tolerance = 1e-14}, keepLowest, stop);
  return constants;
}

}  // namespace proxlens
