#include "python/native/called_terms.h"

#include "core/model/kernels/proximal_terms.h"

namespace proxlens::python {
namespace {

template <class T>
double callForNumber(const Held& function, const Array<T>& x) {
  const nb::gil_scoped_acquire gil;
  return nb::cast<double>((*function)(toNumpy(Array<double>(x))));
}

class CalledOperator final : public LinearOperator<double> {
 public:
  CalledOperator(Held forward, Held adjoint, const Shape& unknown, Index rows)
      : forward_(std::move(forward)),
        adjoint_(std::move(adjoint)),
        unknown_(unknown),
        rows_(rows) {}

  Shape inputShape() const override { return unknown_; }
  Shape outputShape() const override { return {rows_}; }
  void apply(const Array<double>& input, Array<double>& output) override {
    callWithArray(forward_, input, output);
  }
  void applyAdjoint(const Array<double>& input, Array<double>& output) override {
    callWithArray(adjoint_, input, output);
  }

 private:
  Held forward_;
  Held adjoint_;
  Shape unknown_;
  Index rows_;
};

// There is no operator to count, so each call of f or of its gradient counts as an application.
template <class T>
class CalledSmoothTerm final : public SmoothTerm<T> {
 public:
  CalledSmoothTerm(CompositeFunctions functions, const Shape& shape)
      : functions_(std::move(functions)), shape_(shape) {}

  Shape shape() const override { return shape_; }
  Shape blurredShape() const override { return {1}; }
  void transform(Point<T>&) override {}
  void evaluate(Point<T>& point) override {
    ++calls_;
    point.fit = callForNumber(functions_.smooth, point.x);
  }
  void gradient(const Point<T>& point, Array<T>& gradient, Array<T>*) override {
    ++calls_;
    callWithArray(functions_.gradient, point.x, gradient);
  }
  std::int64_t applications() const override { return calls_; }

 private:
  CompositeFunctions functions_;
  Shape shape_;
  std::int64_t calls_ = 0;
};

// Any constraint is hidden in g, so there is nothing to project onto.
template <class T>
class CalledProximalTerm final : public ProximalTerm<T> {
 public:
  CalledProximalTerm(CompositeFunctions functions, const Shape& shape)
      : functions_(std::move(functions)), forward_(shape) {}

  double value(const Array<T>& x) override { return callForNumber(functions_.nonsmooth, x); }

  StepResult step(const StepRequest<T>& request, Array<T>& result) override {
    const auto stepAt = [&](Index i) {
      return request.steplength * (request.metric != nullptr ? (*request.metric)[i] : 1);
    };
    for (Index i = 0; i < forward_.size(); ++i)
      forward_[i] = static_cast<T>(request.origin[i] - stepAt(i) * request.gradient[i]);
    callWithArray(functions_.prox, forward_, result, [&] {
      if (request.metric == nullptr) return nb::cast(request.steplength);
      Array<double> steps(forward_.shape());
      for (Index i = 0; i < steps.size(); ++i) steps[i] = stepAt(i);
      return toNumpy(std::move(steps));
    });
    StepResult step = measureStep(request, result);
    step.value = value(result);
    return step;
  }

  void project(Array<T>&) override {}
  Bounds bounds() const override { return {}; }

 private:
  CompositeFunctions functions_;
  Array<T> forward_;
};

template <class T>
Problem<T> compositeProblem(const CompositeFunctions& functions, const Shape& shape) {
  Problem<T> problem{.smooth = std::make_unique<CalledSmoothTerm<T>>(functions, shape),
                     .model = {.constraint = {ConstraintKind::none}}};
  problem.proximal = functions.prox ? std::make_unique<CalledProximalTerm<T>>(functions, shape)
                                    : makeProximalTerm<T>(shape, problem.model);
  if (functions.lipschitz) problem.lipschitz = [known = *functions.lipschitz] { return known; };
  return problem;
}

}  // namespace

OperatorMaker calledOperator(const Held& forward, const Held& adjoint, const Shape& unknown,
                             Index rows) {
  return [=] { return std::make_unique<CalledOperator>(forward, adjoint, unknown, rows); };
}

PosedProblem poseComposite(const CompositeFunctions& functions, Array<double> start) {
  const Shape shape = start.shape();
  PosedProblem problem =
      completed({.make = [=] { return compositeProblem<double>(functions, shape); },
                 .makeSingle = [=] { return compositeProblem<float>(functions, shape); },
                 .start = std::move(start)},
                false);
  // Nothing is known of f and g, so every method that needs only their functions may try.
  using enum Capability;
  problem.offers = {convex, separable, nonnegative, anyMetric, leastSquares, addsNoCurvature};
  if (!functions.prox) problem.offers.add({smoothPrior, unconstrained});
  return problem;
}

}  // namespace proxlens::python
