#include "core/array/vector_math.h"
#include "core/solvers/forward_backward.h"
#include "core/solvers/loops.h"

namespace proxlens {
namespace {

// Methods 2 to 6 of Hanjing, Jailoka and Suantai (2021). One or two steps T from y, with α shrunk
// until α times the change of ∇f is at most δ times the way travelled.
template <class T>
class LipschitzSolver final : public ForwardBackward<T> {
 public:
  LipschitzSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : ForwardBackward<T>(problem, method, std::move(start)), endGradient_(this->gradient_) {
    if (method.search.kind != SearchRule::Kind::cruzNghia) {
      middle_ = this->current_;
      middleGradient_ = endGradient_;
    }
  }

 private:
  struct Leg {
    double length = 0;
    double change = 0;  // Of the gradient.
  };

  StepStatus advance(const std::stop_token& stop) override {
    // The last search has already found the gradient where it ended.
    const Point<T>& origin = this->beginAtOrigin(this->iteration_ > 0 ? &endGradient_ : nullptr);
    const SearchRule& rule = this->method_.search;
    const double first = this->proposeSteplength();
    for (double steplength = first; steplength >= first * leastShrink; steplength *= rule.shrink) {
      const Leg whole = travel(origin, steplength, stop);
      if (stop.stop_requested()) break;
      if (whole.length == 0 && this->report_.inertia == 0) return StepStatus::stationary;
      if (this->accepts(steplength, steplength * whole.change, rule.sufficient * whole.length, 0,
                        true)) {
        this->smooth_.evaluate(this->trial_);
        return this->accept(steplength, 1);
      }
    }
    return this->failure(stop);
  }

  Leg travel(const Point<T>& origin, double steplength, const std::stop_token& stop) {
    const auto leg = [&](const Point<T>& from, const Array<T>& before, Point<T>& to,
                         Array<T>& after) {
      this->stepFrom(from, before, steplength, to, stop);
      this->smooth_.gradient(to, after, nullptr);
      return Leg{std::sqrt(squaredDistance(from.x, to.x)),
                 std::sqrt(squaredDistance(before, after))};
    };
    const SearchRule& rule = this->method_.search;
    if (rule.kind == SearchRule::Kind::cruzNghia) {
      return leg(origin, this->gradient_, this->trial_, endGradient_);
    }
    const Leg first = leg(origin, this->gradient_, middle_, middleGradient_);
    const Leg second = leg(middle_, middleGradient_, this->trial_, endGradient_);
    return {first.length + second.length,
            rule.kind == SearchRule::Kind::kankam
                ? std::max(first.change, second.change)
                : rule.mu * first.change + (1 - rule.mu) * second.change};
  }

  Array<T> endGradient_;
  Point<T> middle_;
  Array<T> middleGradient_;
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeLipschitzSolver, LipschitzSolver);

}  // namespace proxlens
