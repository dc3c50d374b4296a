#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/model/data_fit.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"
#include "core/solvers/loops/circulant_inverse.h"
#include "core/solvers/loops/conjugate_passes.h"
#include "core/solvers/loops/loops.h"
#include "core/solvers/loops/segment_search.h"

namespace proxlens {
namespace {

// The trial goes this far past the last steplength, so that the line's minimum lies before it.
constexpr double trialFactor = 1.6;
// These were fitted on photographs. The noise for a rough PSF weighs most pixels below 1. At
// edges and bounds the blur is not the periodic one, so the filter's gain is limited.
constexpr double usualWeightOfRoughPsf = 0.3;
constexpr double leastPower = 0.03;
constexpr double leastMeasuredShare = 0.15;

// The curvature of f, taken as S (c HᵀH + ρ (∇ᵀ∇)ⁿ) S.
template <class T>
Curvature<T> curvatureModel(const Problem<T>& problem) {
  const Model& model = problem.model;
  Curvature<T> curvature = problem.rounds != nullptr
                               ? problem.rounds->curvature()
                               : Curvature<T>{curvatureOf(model.noise, problem.dataScale / 2),
                                              model.prior.weight, model.prior.weight};
  if (model.noise.offers(Capability::roughPsf)) curvature.ofData *= usualWeightOfRoughPsf;
  return curvature;
}

// Polak and Ribière's conjugate gradients on the variables that no bound holds, preconditioned by
// the Wiener filter of a quadratic that resembles f. The step is projected, and the search runs
// along the line to it.
template <class T>
class FourierConjugateSolver final : public SegmentSolver<T> {
 public:
  FourierConjugateSolver(Problem<T>& problem, const Method& method, Array<T> start)
      : SegmentSolver<T>(problem, std::move(start)),
        search_(method.search),
        curvature_(curvatureModel(problem)),
        filter_(
            gridOf(this->smooth_.shape(), problem.model), problem.blur,
            [this, order = problem.model.prior.kind->derivativeOrder(problem.model.prior)](
                double laplacian, Index channel) {
              double weight =
                  channel > 0 && rotates() ? curvature_.onColour : curvature_.onBrightness;
              for (int power = 0; power < order; ++power) weight *= laplacian;
              return weight / curvature_.ofData + leastPower;
            },
            CirculantInverse<T>::Padding::quickest),
        trial_(this->smooth_.makePoint()),
        gradient_(this->smooth_.shape()),
        preconditioned_(this->smooth_.shape()),
        direction_(this->smooth_.shape()),
        scales_(this->smooth_.shape()),
        steplength_(1 / curvature_.ofData) {
    setScales();
  }

  StepArrays<T> arrays() const override { return {&trial_.x, &gradient_}; }

 private:
  // Beyond the frame and in gaps, only a share Hᵀ1 of a pixel's light falls on measured pixels. The
  // curvature is that much less, so the step is longer.
  void setScales() {
    DataFit<T>& fit = *this->problem_.fit;
    const Observation<T>& seen = fit.observation();
    Array<T>& measured = trial_.blurred;
    parallelBlocks(measured.size(), 1, [&](Index begin, Index end, int) {
      for (Index i = begin; i < end; ++i) measured[i] = seen.data[i] < seen.saturation ? 1 : 0;
    });
    fit.applyAdjoint(measured, scales_);
    parallelBlocks(scales_.size(), 1, [&](Index begin, Index end, int) {
      for (Index i = begin; i < end; ++i) {
        scales_[i] = std::sqrt(std::max<T>(scales_[i], leastMeasuredShare)) *
                     (curvature_.scales != nullptr ? (*curvature_.scales)[i] : 1);
      }
    });
  }

  bool rotates() const {
    return this->smooth_.shape().channels == 3 && curvature_.onColour != curvature_.onBrightness;
  }

  StepStatus advance(const std::stop_token& stop) override {
    Point<T>& current = this->current_;
    this->smooth_.gradient(current, gradient_, nullptr);
    const ConjugatePasses<T> passes{current.x, gradient_, scales_, rotates(),
                                    this->proximal_.bounds()};
    const double overlap = passes.enter(preconditioned_, trial_.x);
    filter_.apply(trial_.x, trial_.x);
    const double size = passes.leave(trial_.x, preconditioned_);
    double beta = lastSize_ > 0 ? std::max(0.0, (size - overlap) / lastSize_) : 0;
    lastSize_ = size;
    const double alpha = trialFactor * steplength_;
    double slope = passes.move(alpha, beta, preconditioned_, direction_, trial_.x);
    // The projection can spoil any direction but that of the plain gradient.
    if (!(slope < 0) && beta > 0)
      slope = passes.move(alpha, beta = 0, preconditioned_, direction_, trial_.x);
    const bool plain = !(slope < 0);
    if (plain) {
      slope = passes.move(1 / curvature_.ofData, lastSize_ = 0, gradient_, direction_, trial_.x);
      if (!(slope < 0)) return slope == 0 ? StepStatus::stationary : StepStatus::diverged;
    }

    this->complete(trial_);
    // The least of the parabola through F and its slope at x, and F at the trial.
    const double bend = trial_.objective() - current.objective() - slope;
    const double best = -slope < 4 * this->roundOff() ? 1 / trialFactor
                        : bend > 0                    ? std::clamp(-slope / (2 * bend), 0.01, 2.0)
                                                      : 2;
    const StepStatus status =
        this->searchTowards(trial_, slope, best < 0.9 ? best : 1, search_, stop);
    if (status != StepStatus::moved) return status;
    const double fraction = this->report_.fraction;
    if (!plain) steplength_ = alpha * (fraction < 1 ? fraction : best);
    this->report_.steplength = alpha;
    this->report_.inertia = beta;
    return StepStatus::moved;
  }

  SearchRule search_;
  Curvature<T> curvature_;
  CirculantInverse<T> filter_;
  Point<T> trial_;  // Between iterations it holds the previous iterate.
  Array<T> gradient_;
  Array<T> preconditioned_;
  Array<T> direction_;
  Array<T> scales_;
  double steplength_;
  double lastSize_ = 0;  // ⟨∇f, preconditioned⟩ of the last step.
};

}  // namespace

PROXLENS_SOLVER_FACTORY(makeFourierConjugateSolver, FourierConjugateSolver);

}  // namespace proxlens
