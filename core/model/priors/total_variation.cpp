#include <limits>

#include "core/model/kernels/proximal_terms.h"
#include "core/model/kernels/total_variation_pass.h"
#include "core/model/priors/discrepancy_target.h"
#include "core/model/priors/prior_kind.h"
#include "core/operators/differences.h"

namespace proxlens {
namespace {

// The inexact step of Bonettini, Rebegoldi and Ruggiero: FISTA on the dual, warm-started from the
// last call, until the duality gap is small enough.
template <class T>
class TotalVariationTerm final : public BoundedTerm<T> {
 public:
  TotalVariationTerm(const Grid& grid, const Bounds& bounds, double weight)
      : BoundedTerm<T>(bounds),
        grid_(grid),
        weight_(weight),
        dual_(grid.fieldShape()),
        previous_(grid.fieldShape()),
        next_(grid.fieldShape()),
        steps_(grid.shape.withChannels(1)),
        scratch_(dualScratchShape(grid)) {}

  double value(const Array<T>& x) override { return weight_ * totalVariation(grid_, x); }

  StepResult step(const StepRequest<T>& request, Array<T>& result) override {
    DualPass<T> pass{.grid = grid_,
                     .bounds = this->bounds(),
                     .weight = weight_,
                     .result = result.data(),
                     .scratch = &scratch_};
    chooseSteps(request, pass);
    double firstGap = 0;
    for (int iteration = 0;; ++iteration) {
      pass.inertia = innerInertia(iteration);
      pass.dual = dual_.data();
      pass.previous = pass.inertia > 0 ? previous_.data() : dual_.data();
      pass.next = next_.data();
      auto [measured, gap, mass] = runDualPass(request, pass);
      if (iteration == 0) firstGap = gap;
      measured.innerIterations = iteration;
      measured.firstGap = firstGap;
      // The pass has already made the next dual, so even the last one improves the warm start.
      std::swap(previous_, dual_);
      std::swap(dual_, next_);
      // Round-off in x alone leaves a gap of about ερΣ|x|.
      if (iteration >= request.accuracy.iterations || request.stop.stop_requested() ||
          !(gap > 2 * std::numeric_limits<T>::epsilon() * weight_ * mass) ||
          accurateEnough(request.accuracy, measured, request.steplength, gap)) {
        return measured;
      }
    }
  }

 private:
  void chooseSteps(const StepRequest<T>& request, DualPass<T>& pass) {
    const Array<T>* metric = request.metric;
    if (metric != nullptr && request.accuracy.stepPerPixel) {
      fillDualSteps(grid_, *metric, request.steplength, steps_);
      pass.steps = steps_.data();
      return;
    }
    const double greatest =
        metric != nullptr ? *std::max_element(metric->begin(), metric->end()) : 1;
    pass.step =
        1 / (4 * grid_.squaredScales() * request.steplength * std::max(greatest, leastDualMetric));
  }

  Grid grid_;
  double weight_;
  Array<T> dual_;
  Array<T> previous_;
  Array<T> next_;
  Array<T> steps_;
  Array<T> scratch_;
};

}  // namespace

PriorKind totalVariationPrior() {
  return {.entry = {"tv",
                    "Total variation (tv)",
                    "Total variation, ρ Σ |∇x|. Gives flat regions with crisp edges.",
                    {weightParameter(), discrepancyTargetParameter()}},
          .formula = [](const Choice&) -> std::string { return "Σ |∇x|"; },
          .form = ProximalForm(
              []<class T>(const Prior& prior, const Grid& grid, const Constraint& constraint) {
                return std::make_unique<TotalVariationTerm<T>>(grid, boundsOf(constraint),
                                                               prior.weight);
              }),
          .offers = {Capability::anyMetric, Capability::totalVariation, Capability::gradientNorm},
          .degree = 1,
          .derivativeOrder = [](const Prior&) { return 1; },
          .reach = 16,
          .arraysPerAxis = 2,
          .hints = {.triedAs = "hs"},
          .automaticRank = 2};
}

}  // namespace proxlens
