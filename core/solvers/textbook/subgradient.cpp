#include "core/array/vector_math.h"
#include "core/operators/differences.h"
#include "core/solvers/rules/curvature.h"
#include "core/solvers/textbook/textbook.h"
#include "core/solvers/textbook/unsearched.h"

namespace proxlens {
namespace {

// x ← P(x − αₖ v), with v a subgradient of F. Where the prior has a kink, its share of v is 0.
template <class T>
class SubgradientSolver final : public UnsearchedSolver<T> {
 public:
  SubgradientSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : UnsearchedSolver<T>(problem, method, std::move(start)),
        decay_(method.steplength.decay),
        first_(method.steplength.initial > 0 ? method.steplength.initial
                                             : 1 / lipschitzOf(problem, this->current_.x)),
        differences_(gridOf(this->smooth_.shape(), problem.model)),
        ofPrior_(this->smooth_.shape()) {
    if (problem.model.prior.offers(Capability::totalVariation))
      field_ = Array<T>(differences_.outputShape());
  }

  StepArrays<T> arrays() const override { return {&this->trial_.x, &this->gradient_}; }

 private:
  StepStatus advance(const std::stop_token&) override {
    const Array<T>& x = this->current_.x;
    const Prior& prior = this->problem_.model.prior;
    this->smooth_.gradient(this->current_, this->gradient_, nullptr);
    if (!prior.smooth()) {
      field_.empty() ? takeSigns(x) : takeDivergence(x);
      combine(1, this->gradient_, prior.weight, ofPrior_, this->gradient_);
    }
    const double alpha = first_ / std::pow(this->iteration_ + 1, decay_);
    combine(1, x, -alpha, this->gradient_, this->trial_.x);
    this->proximal_.project(this->trial_.x);
    return this->accept(alpha);
  }

  // Of ‖x‖₁.
  void takeSigns(const Array<T>& x) {
    std::ranges::transform(x, ofPrior_.begin(),
                           [](T value) { return value == 0 ? 0 : std::copysign(T{1}, value); });
  }

  // Of Σ|∇x|: ∇ᵀ(∇x/|∇x|).
  void takeDivergence(const Array<T>& x) {
    differences_.apply(x, field_);
    const Index voxels = x.shape().voxels();
    for (Index voxel = 0; voxel < voxels; ++voxel) {
      double squares = 0;
      for (Index i = voxel; i < field_.size(); i += voxels)
        squares += static_cast<double>(field_[i]) * field_[i];
      const double length = std::sqrt(squares);
      for (Index i = voxel; i < field_.size() && length > 0; i += voxels)
        field_[i] = static_cast<T>(field_[i] / length);
    }
    differences_.applyAdjoint(field_, ofPrior_);
  }

  double decay_;
  double first_;
  Differences<T> differences_;
  Array<T> ofPrior_;
  Array<T> field_;  // Empty but for total variation.
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeSubgradientSolver, SubgradientSolver);

}  // namespace proxlens
