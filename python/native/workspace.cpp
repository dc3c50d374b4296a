#include "python/native/workspace.h"

#include <chrono>

#include "core/base/error.h"
#include "core/model/data_fit.h"
#include "core/races/racing.h"
#include "core/solvers/rules/curvature.h"

namespace proxlens::python {

void Workspace::reset() {
  terms_ = posed.make();
  point_ = terms_.smooth->makePoint();
  earlierApplications_ = terms_.smooth->applications();
  secondsForLipschitz_ = 0;
  placed_ = false;
}

double Workspace::lipschitz() {
  const auto began = std::chrono::steady_clock::now();
  Problem<double> uncounted = posed.make();
  const double found = lipschitzOf(uncounted, posed.start);
  secondsForLipschitz_ +=
      std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return found;
}

void Workspace::moveTo(Array<double> x) {
  if (placed_ && x == point_.x) return;
  placed_ = evaluated_ = false;
  point_.x = std::move(x);
  terms_.smooth->transform(point_);
  placed_ = true;
}

double Workspace::smooth(Array<double> x) {
  moveTo(std::move(x));
  if (!evaluated_) terms_.smooth->evaluate(point_);
  evaluated_ = true;
  return point_.smooth();
}

double Workspace::nonsmooth(const Array<double>& x) {
  return isFeasible(*terms_.proximal, x) ? terms_.proximal->value(x) : HUGE_VAL;
}

Array<double> Workspace::gradient(Array<double> x, bool positivePart) {
  if (positivePart && !terms_.splits)
    throw InputError(
        "The split of the gradient needs an A that is known to have no negative entry.");
  moveTo(std::move(x));
  Array<double> gradient(point_.x.shape());
  Array<double> part = positivePart ? gradient : Array<double>();
  terms_.smooth->gradient(point_, gradient, positivePart ? &part : nullptr);
  return positivePart ? std::move(part) : std::move(gradient);
}

Array<double> Workspace::prox(const Array<double>& v, double step, const Array<double>& steps,
                              double tolerance, int iterations) {
  if (!steps.empty() && !posed.offers.has(Capability::anyMetric))
    throw InputError("This prior's proximal step takes one number, and not an array of steps.");
  const Array<double> zero(v.shape());
  InnerAccuracy accuracy{.iterations = iterations};
  if (!terms_.model.prior.smooth()) accuracy.gap = tolerance * terms_.proximal->value(v);
  Array<double> result(v.shape());
  terms_.proximal->step({v, zero, steps.empty() ? nullptr : &steps, step, accuracy, {}}, result);
  return result;
}

Array<double> Workspace::project(Array<double> x) {
  terms_.proximal->project(x);
  return x;
}

DataFit<double>& Workspace::fit() const {
  if (terms_.fit == nullptr) throw InputError("This problem has no operator A and no data b.");
  return *terms_.fit;
}

Array<double> Workspace::forward(Array<double> x) {
  fit();
  moveTo(std::move(x));
  return point_.blurred;
}

Array<double> Workspace::adjoint(const Array<double>& y) {
  Array<double> result(point_.x.shape());
  fit().applyAdjoint(y, result);
  return result;
}

Array<double> Workspace::data() const {
  Array<double> values(dataShape());
  std::copy_n(fit().observation().data, values.size(), values.data());
  return values;
}

}  // namespace proxlens::python
