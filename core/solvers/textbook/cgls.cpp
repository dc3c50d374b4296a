#include "core/array/vector_math.h"
#include "core/model/data_fit.h"
#include "core/solvers/textbook/line_search.h"
#include "core/solvers/textbook/textbook.h"

namespace proxlens {
namespace {

// Conjugate gradients on HᵀHx = Hᵀz, without forming HᵀH: one blur and one adjoint an iteration.
template <class T>
class CglsSolver final : public Solver<T> {
 public:
  CglsSolver(Problem<T>& problem, const Method&, Array<T> start)
      : Solver<T>(problem, std::move(start)),
        direction_(this->smooth_.makePoint()),
        gradient_(this->smooth_.shape()) {}

 private:
  StepStatus advance(const std::stop_token&) override {
    Point<T>& current = this->current_;
    if ((this->iteration_ + 1) % iterationsPerRenewal == 0) this->smooth_.transform(current);
    // g = Hᵀ(Hx − z), and d ← −g + βd.
    this->smooth_.gradient(current, gradient_, nullptr);
    const double size = dot(gradient_, gradient_);
    const double beta = lastSize_ > 0 ? size / lastSize_ : 0;
    combine(beta, direction_.x, -1, gradient_, direction_.x);

    // α = ‖g‖²/‖Hd‖². ‖g‖² equals −⟨g, d⟩, which stays safe once round-off has spoilt that.
    this->smooth_.transform(direction_);
    const double curvature = measuredSquares(direction_.blurred);
    if (!(curvature > 0)) return size == 0 ? StepStatus::stationary : StepStatus::exhausted;
    const double alpha = -dot(gradient_, direction_.x) / curvature;
    if (!std::isfinite(alpha)) return StepStatus::exhausted;
    combine(1, current.x, alpha, direction_.x, current.x);
    combine(1, current.blurred, alpha, direction_.blurred, current.blurred);
    this->smooth_.evaluate(current);

    lastSize_ = size;
    this->report_.steplength = alpha;
    this->report_.fraction = 1;
    this->report_.inertia = beta;
    return StepStatus::moved;
  }

  // Over the pixels that have data.
  double measuredSquares(const Array<T>& blurred) const {
    const T* data = this->problem_.fit->observation().data;
    double sum = 0;
    for (Index i = 0; i < blurred.size(); ++i)
      sum += std::isnan(data[i]) ? 0 : static_cast<double>(blurred[i]) * blurred[i];
    return sum;
  }

  Point<T> direction_;
  Array<T> gradient_;
  double lastSize_ = 0;
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeCglsSolver, CglsSolver);

}  // namespace proxlens
