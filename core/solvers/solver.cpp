#include "core/solvers/solver.h"

#include <array>
#include <stdexcept>

#include "core/solvers/loops/loops.h"
#include "core/solvers/textbook/textbook.h"

namespace proxlens {

template <class T>
Solver<T>::Solver(Problem<T>& problem, Array<T> start)
    : problem_(problem),
      smooth_(*problem.smooth),
      proximal_(*problem.proximal),
      current_{std::move(start), Array<T>(smooth_.blurredShape())},
      earlierApplications_(smooth_.applications()) {
  proximal_.project(current_.x);
  complete(current_);
}

template <class T>
StepStatus Solver<T>::step(const std::stop_token& stop) {
  trials_.clear();
  report_ = {};
  const StepStatus status = advance(stop);
  if (status == StepStatus::moved) ++iteration_;
  return status;
}

template <class T>
Record Solver<T>::record() const {
  const double scale = problem_.unit * problem_.unit;
  Record record = report_;
  record.iteration = iteration_;
  record.objective = scale * current_.objective();
  record.fit = scale * current_.fit;
  record.blurApplications = smooth_.applications() - earlierApplications_;
  return record;
}

template <class T>
void Solver<T>::recordTrials(bool on) {
  recording_ = on;
  if (on) trials_.reserve(256);
}

template <class T>
void Solver<T>::complete(Point<T>& point) {
  smooth_.transform(point);
  smooth_.evaluate(point);
  point.nonsmooth = proximal_.value(point.x);
}

template <class T>
bool Solver<T>::accepts(double step, double left, double right, double slack, bool lengths) {
  const bool accepted = std::isfinite(left) && std::isfinite(right) && left <= right + slack;
  note({step, left, right, accepted}, lengths);
  return accepted;
}

template <class T>
void Solver<T>::note(const Trial& trial, bool lengths) {
  if (!trial.accepted) ++report_.backtracks;
  if (!recording_) return;
  const double scale = lengths ? problem_.unit : problem_.unit * problem_.unit;
  trials_.push_back({trial.step, scale * trial.left, scale * trial.right, trial.accepted});
}

template <class T>
double Solver<T>::gradientMappingNorm() {
  const std::int64_t before = smooth_.applications();
  Array<T> gradient(smooth_.shape());
  smooth_.gradient(current_, gradient, nullptr);
  earlierApplications_ += smooth_.applications() - before;
  if (!spareProximal_ && !problem_.model.prior.smooth())
    spareProximal_ = makeProximalTerm<T>(smooth_.shape(), problem_.model);
  const InnerAccuracy accuracy{
      .descent = 0.99, .valueAtOrigin = current_.nonsmooth, .iterations = 50};
  Array<T> result(smooth_.shape());
  const StepResult step = (spareProximal_ ? *spareProximal_ : proximal_)
                              .step({current_.x, gradient, nullptr, 1, accuracy, {}}, result);
  return problem_.unit * std::sqrt(step.distance);
}

template <class T>
double Solver<T>::roundOff() const {
  return smooth_.roundOff(current_) +
         2 * std::numeric_limits<T>::epsilon() * std::abs(current_.nonsmooth);
}

template <class T>
std::unique_ptr<Solver<T>> makeSolver(Problem<T>& problem, const Method& method, Array<T> start) {
  switch (method.loop) {
    case Loop::direction:
      return method.search.followsSlope() ? makeSteepestSolver(problem, method, std::move(start))
                                          : makeDirectionSolver(problem, method, std::move(start));
    case Loop::extrapolation: return makeExtrapolationSolver(problem, method, std::move(start));
    case Loop::lipschitz: return makeLipschitzSolver(problem, method, std::move(start));
    case Loop::quasiNewton: return makeQuasiNewtonSolver(problem, method, std::move(start));
    case Loop::chambollePock: return makeChambollePockSolver(problem, method, std::move(start));
    case Loop::pidSplit: return makePidSplitSolver(problem, method, std::move(start));
    case Loop::fourierConjugate:
      return makeFourierConjugateSolver(problem, method, std::move(start));
    case Loop::wiener: return makeWienerSolver(problem, method, std::move(start));
    case Loop::heavyBall: return makeHeavyBallSolver(problem, method, std::move(start));
    case Loop::conjugateGradients:
      return makeConjugateGradientSolver(problem, method, std::move(start));
    case Loop::cgls: return makeCglsSolver(problem, method, std::move(start));
    case Loop::newton: return makeNewtonSolver(problem, method, std::move(start));
    case Loop::subgradient: return makeSubgradientSolver(problem, method, std::move(start));
    case Loop::admm: return makeAdmmSolver(problem, method, std::move(start));
    case Loop::truncatedSvd: return makeTruncatedSvdSolver(problem, method, std::move(start));
  }
  throw std::logic_error("A loop has no solver.");
}

template class Solver<float>;
template class Solver<double>;
template SolverPointer<float> makeSolver(Problem<float>&, const Method&, Array<float>);
template SolverPointer<double> makeSolver(Problem<double>&, const Method&, Array<double>);

}  // namespace proxlens
