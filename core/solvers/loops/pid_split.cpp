#include "core/array/vector_math.h"
#include "core/operators/differences.h"
#include "core/solvers/loops/circulant_inverse.h"
#include "core/solvers/loops/loops.h"
#include "core/solvers/loops/splitting_steps.h"

namespace proxlens {
namespace {

// PIDSplit+ (Setzer, Steidl and Teuber, 2010), as Bonettini and Prato (2015) run it:
// alternating directions on w = Kx = (Hx + b, ∇x, δ, x), with
// the scaled multiplier e. The iterate reported is w's last part, which meets the constraint.
template <class T>
class PidSplitSolver final : public Solver<T> {
 public:
  PidSplitSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : Solver<T>(problem, std::move(start)),
        fit_(*problem.fit),
        grid_(gridOf(fit_.inputShape(), problem.model)),
        differences_(grid_),
        inverse_(grid_, problem.blur, [](double laplacian, Index) { return laplacian + 1; }),
        weight_(problem.model.prior.weight),
        gamma_(method.penalty > 0 ? method.penalty
               : weight_ > 0      ? 5 / weight_
                                  : problem.dataScale),
        adaptive_(method.adaptive),
        x_(this->current_.x),
        spare_(x_),
        next_(this->current_),
        background_(fit_.outputShape(), static_cast<T>(fit_.observation().background)),
        errors_{Array<T>(fit_.outputShape()), Array<T>(grid_.fieldShape()),
                Array<T>(grid_.shape.withChannels(1)), Array<T>(grid_.shape)},
        splits_(errors_),
        values_(errors_) {
    applySplitting(splits_);
    if (adaptive_) lastSplits_ = splits_;
  }

 private:
  enum { dataPart, fieldPart, deltaPart, boundedPart, partCount };
  using Parts = std::array<Array<T>, partCount>;

  StepStatus advance(const std::stop_token&) override {
    solveForX();
    applySplitting(values_);
    if (adaptive_) std::swap(splits_, lastSplits_);
    // v = e + Kx; w = prox(v); e = v − w. For the prior, e is v cut back to a length of γρ.
    for (int part = 0; part < partCount; ++part) {
      combine(1, values_[part], 1, errors_[part], values_[part]);
    }
    proximalPoisson(fit_.observation(), values_[dataPart], gamma_, splits_[dataPart]);
    splits_[fieldPart] = values_[fieldPart];
    splits_[deltaPart] = values_[deltaPart];
    cutToLength(splits_[fieldPart], &splits_[deltaPart], gamma_ * weight_);
    for (const int part : {fieldPart, deltaPart}) {
      combine(1, values_[part], -1, splits_[part], splits_[part]);
    }
    splits_[boundedPart] = values_[boundedPart];
    this->proximal_.project(splits_[boundedPart]);
    double primal = 0;
    for (int part = 0; part < partCount; ++part) {
      combine(1, values_[part], -1, splits_[part], values_[part]);
      if (adaptive_) primal += squaredDistance(values_[part], errors_[part]);
    }
    std::swap(errors_, values_);

    next_.x = splits_[boundedPart];
    this->complete(next_);
    if (!std::isfinite(next_.objective())) return StepStatus::diverged;
    std::swap(this->current_, next_);
    this->report_.steplength = gamma_;
    this->report_.fraction = 1;
    if (adaptive_) balance(primal);
    return StepStatus::moved;
  }

  // (HᵀH + ∇ᵀ∇ + I)x = Hᵀ(w₁ − e₁ − b) + ∇ᵀ(w₂ − e₂) + w₄ − e₄.
  void solveForX() {
    for (const int part : {dataPart, fieldPart, boundedPart}) {
      combine(1, splits_[part], -1, errors_[part], values_[part]);
    }
    combine(1, values_[dataPart], -1, background_, values_[dataPart]);
    fit_.applyAdjoint(values_[dataPart], spare_);
    combine(1, values_[boundedPart], 1, spare_, values_[boundedPart]);
    differences_.applyAdjoint(values_[fieldPart], spare_);
    combine(1, values_[boundedPart], 1, spare_, values_[boundedPart]);
    inverse_.apply(values_[boundedPart], x_);
  }

  void applySplitting(Parts& result) {
    const Prior& prior = this->problem_.model.prior;
    fit_.apply(x_, result[dataPart]);
    combine(1, result[dataPart], 1, background_, result[dataPart]);
    differences_.apply(x_, result[fieldPart]);
    result[deltaPart].fill(static_cast<T>(prior.smooth() ? prior.delta : 0));
    result[boundedPart] = x_;
  }

  // The paper only cites its adaptive rule. This one moves γ until ‖Kx − w‖/‖w‖ and
  // ‖w − last w‖/‖e‖ are alike, and leaves it alone after a while, so that the usual proof of
  // convergence holds.
  void balance(double primal) {
    if (this->iteration_ % 10 != 9 || this->iteration_ > 1000) return;
    double size = 0, dual = 0, multiplier = 0;
    for (int part = 0; part < partCount; ++part) {
      size += dot(splits_[part], splits_[part]);
      dual += squaredDistance(splits_[part], lastSplits_[part]);
      multiplier += dot(errors_[part], errors_[part]);
    }
    const double ratio = std::sqrt(dual * size / (primal * multiplier));
    const double factor = ratio > 10 ? 2 : ratio < 0.1 ? 0.5 : 1;
    gamma_ *= factor;
    for (Array<T>& error : errors_) combine(factor, error, 0, error, error);
  }

  DataFit<T>& fit_;
  Grid grid_;
  Differences<T> differences_;
  CirculantInverse<T> inverse_;
  double weight_;
  double gamma_;
  bool adaptive_;
  Array<T> x_;
  Array<T> spare_;
  Point<T> next_;
  Array<T> background_;
  Parts errors_;  // e.
  Parts splits_;  // w.
  Parts values_;
  Parts lastSplits_;
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makePidSplitSolver, PidSplitSolver);

}  // namespace proxlens
