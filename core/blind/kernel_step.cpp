#include "core/blind/kernel_step.h"

#include "core/operators/blur.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/driver.h"

namespace proxlens {
namespace {

constexpr int kernelIterations = 40;

// ½ kᵀAk − bᵀk. A point's `blurred` holds Ak.
class Quadratic : public SmoothTerm<double> {
 public:
  Quadratic(const Array<double>& autocorrelation, const Array<double>& correlation)
      : matrix_(makeBlur<double>(correlation.shape(), autocorrelation, Boundary::zero)),
        correlation_(correlation) {}

  Shape shape() const override { return correlation_.shape(); }
  Shape blurredShape() const override { return shape(); }
  void transform(Point<double>& point) override {
    matrix_->apply(point.x, point.blurred);
    ++applications_;
  }
  void evaluate(Point<double>& point) override {
    point.fit = 0;
    for (Index i = 0; i < point.x.size(); ++i) {
      point.fit += point.x[i] * (point.blurred[i] / 2 - correlation_[i]);
    }
  }
  void gradient(const Point<double>& point, Array<double>& gradient,
                Array<double>* positivePart) override {
    for (Index i = 0; i < gradient.size(); ++i) gradient[i] = point.blurred[i] - correlation_[i];
    if (positivePart != nullptr) *positivePart = point.blurred;
  }
  std::int64_t applications() const override { return applications_; }

 private:
  std::unique_ptr<LinearOperator<double>> matrix_;
  const Array<double>& correlation_;
  std::int64_t applications_ = 0;
};

}  // namespace

Array<double> solveForKernel(const Array<double>& autocorrelation, const Array<double>& correlation,
                             Array<double> start) {
  Problem<double> problem;
  problem.smooth = std::make_unique<Quadratic>(autocorrelation, correlation);
  problem.proximal = makeProximalTerm<double>(start.shape(), problem.model);
  const auto solver =
      makeSolver(problem, toMethod(Choice(methodCatalogue().at("gp"))), std::move(start));
  drive(*solver, {.iterations = kernelIterations});
  return solver->current().x;
}

}  // namespace proxlens
