#include "core/restore/solve.h"

#include <algorithm>
#include <utility>

#include "core/check/examination.h"
#include "core/estimate/flaws/dimming.h"
#include "core/metrics/quality.h"
#include "core/model/local_sky.h"
#include "core/model/noises/noise_kind.h"
#include "core/psf/catalogue.h"
#include "core/recipe/flaws.h"
#include "core/recipe/origin.h"
#include "core/restore/fuse_result.h"
#include "core/restore/solver_iterate.h"
#include "core/restore/star_width.h"
#include "core/restore/strengths.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/idle_solver.h"
#include "core/solvers/rounds.h"

namespace proxlens {
namespace {

// What the model cannot explain in the data.
std::vector<std::string> warningsAbout(const Array<double>& data, const Model& model) {
  if (model.noise.countsPhotons()) {
    const double least =
        model.noise.offset - model.noise.read * model.noise.read / model.noise.gain;
    const Index below = std::ranges::count_if(data, [&](double value) { return value < least; });
    if (below > 0 && !model.noise.kind->entry.find("read")) {
      return {
          "Some pixels are negative in counts, which Poisson noise cannot explain, so they were "
          "raised to zero. The noise poisson-gaussian or gaussian allows for them."};
    }
    // Read noise itself puts a few pixels there.
    if (below > data.size() / 20) {
      return {
          "Many pixels are negative in counts by more than the read noise explains, so they were "
          "raised. Lower the offset, or use the noise gaussian."};
    }
  } else if (model.constraint.kind == ConstraintKind::nonnegative &&
             std::ranges::count_if(data, [](double value) { return value < 0; }) >
                 data.size() * 0.6) {
    return {
        "Most pixels are negative, but the result is kept nonnegative. Use the constraint none."};
  }
  return {};
}

// Of the reasons of several parts, the one that matters most.
StopReason moreSerious(StopReason first, StopReason second) {
  for (const StopReason reason : {StopReason::stopped, StopReason::diverged, StopReason::seconds,
                                  StopReason::iterations, StopReason::precision}) {
    if (first == reason || second == reason) return reason;
  }
  return first;
}

// The solves of one restoration, part after part, gathering into the result.
class Restoration {
 public:
  Restoration(const Inputs& inputs, const Plan& plan, Result& result, Observer& observer,
              std::stop_token stop)
      : inputs_(inputs),
        plan_(plan),
        measurements_{borrowed(inputs.data), inputs.maskFor(plan.recipe), plan.marks},
        parts_(partsOf(*inputs.data)),
        peak_(inputs.truth != nullptr ? defaultPeak(*inputs.truth) : 0),
        result_(result),
        observer_(observer),
        stop_(std::move(stop)) {}

  void run() {
    solveParts();
    if (result_.reason == StopReason::stopped && !result_.trace.empty()) noteStop();
  }

 private:
  void solveParts() {
    const int count = static_cast<int>(parts_.size());
    Array<double>& pixels = result_.image.pixels;
    if (count > 1 || stop_.stop_requested()) pixels = inputs_.data->pixels;
    if (!stop_.stop_requested()) observer_.resolved(result_.recipe, result_.report, count);
    for (int index = 0; index < count; ++index) {
      if (stop_.stop_requested() && !pixels.empty()) {
        result_.reason = StopReason::stopped;
        return;
      }
      if (plan_.recipe.stopAt && index > plan_.recipe.stopAt->part && !pixels.empty()) return;
      const bool single = result_.recipe.precision == Precision::float32;
      Array<double> picture = single ? solvePart<float>(index) : solvePart<double>(index);
      if (count == 1) {
        pixels = std::move(picture);
      } else {
        std::ranges::copy(picture, pixels.row(0, 0, parts_[index].first));
      }
    }
  }

  template <class T>
  Array<T> startOf(const Deblurring<T>& deblurring, const Array<double>& data, const Part& part) {
    if (inputs_.start == nullptr) {
      return result_.recipe.start == "flat" ? deblurring.flatUnknown()
                                            : deblurring.unknownFrom(data);
    }
    Array<double> start = channelsOf(*inputs_.start, part.first, part.count);
    plan_.curve.toLight(start);
    return deblurring.unknownFrom(start);
  }

  // The parts still to come share the time that is left.
  Limits limitsOf(int index) const {
    const Recipe& recipe = result_.recipe;
    const double left = std::max(recipe.seconds - result_.total.seconds, 1e-9);
    return {*recipe.iterations, *recipe.tolerance,
            recipe.seconds > 0 ? left / static_cast<double>(parts_.size() - index) : 0,
            toMethod(recipe.method).stop};
  }

  template <class T>
  Array<double> solvePart(int index) {
    const Part& part = parts_[index];
    const Model model = plan_.model(part);
    Values data = measurements_.of(part, plan_.curve);
    const bool untouched = plan_.leavesUntouched(part);
    if (!hasPixels(*data)) {
      result_.report.warn({"A time point with no pixel to fit was left as it is."});
      return channelsOf(inputs_.data->pixels, part.first, part.count);
    }
    if (!untouched) result_.report.warn(warningsAbout(*data, model));
    const Blur psf = plan_.psf.onChannels(part.channel, part.count);
    Deblurring<T> deblurring(*data, psf, model);
    Array<T> start = startOf(deblurring, *data, part);
    if (auto* rounds = deblurring.problem().rounds) rounds->begin(deblurring.unknownFrom(*data));
    data.reset();

    std::unique_ptr<Solver<T>> solver =
        result_.recipe.iterations == 0
            ? std::make_unique<IdleSolver<T>>(deblurring.problem(), std::move(start))
            : makeSolver(deblurring.problem(), toMethod(result_.recipe.method), std::move(start));
    const bool ended = follow(solver, deblurring, index);
    if (untouched) return channelsOf(inputs_.data->pixels, part.first, part.count);
    Array<double> prediction;
    const bool aboveSky = !deblurring.sky().empty();
    if (aboveSky || (isOn(plan_.recipe, dimmedObjects) && dimsSmallObjects(model)))
      prediction = deblurring.predictionFrom(solver->current());
    // The solver's arrays go before the picture comes, which keeps the peak of memory down.
    Array<T> last = std::move(*solver).release();
    solver.reset();
    Array<double> picture = deblurring.pictureFrom(last);
    if (!prediction.empty()) {
      std::ranges::transform(*measurements_.below(plan_.saturation(), part, plan_.curve),
                             prediction, prediction.begin(), std::minus());
      if (aboveSky) {
        const Array<double> sky = deblurring.pictureFrom(Array<T>(last.shape()));
        restoreFlux(picture, sky, prediction, psf.widest());
      } else {
        returnLight(picture, std::move(prediction), psf.widest());
      }
    }
    // A run that was halted keeps the iterate that was on screen.
    std::optional<FusedResult> fused;
    if (plan_.recipe.fuses() && ended) {
      const auto advanced = [&](double done) { observer_.preparing("Comparing the blurs", done); };
      fused.emplace(*measurements_.of(part), picture, plan_, Progress{advanced, {}, stop_});
      if (stop_.stop_requested()) result_.reason = StopReason::stopped;
    }
    const bool stopped = result_.reason == StopReason::stopped;
    if (inputs_.examination != nullptr && !stopped && !plan_.recipe.stopAt &&
        !(fused && isNoBlur(plan_.recipe.channels[0].psf))) {
      const bool alone = !inputs_.data->colour && inputs_.data->channels() > 1;
      inputs_.examination->add(
          compare(deblurring, std::move(last), picture, plan_.curve),
          alone ? std::optional(part.channel) : std::nullopt,
          [&](Index x, Index y) { return !fused || fused->keepsSolved(x, y); });
    }
    const bool keepsFused = fused && !stopped;
    if (keepsFused) picture = std::move(*fused).picture();
    if (hasStrengths(plan_.recipe) || plan_.recipe.starWidth > 0) {
      if (keepsFused) plan_.curve.toLight(picture);
      shapeStars(picture, part, psf, model);
      plan_.curve.toValue(picture);
    } else if (!keepsFused) {
      plan_.curve.toValue(picture);
    }
    return selected(std::move(picture), part);
  }

  void shapeStars(Array<double>& light, const Part& part, const Blur& psf, const Model& model) {
    if (!hasStrengths(plan_.recipe)) return widenStars(light, plan_.recipe.starWidth.value_or(0));
    applyStrengths(light, *measurements_.of(part, plan_.curve), psf, model, plan_.recipe);
  }

  // The last row of the trace then measures this picture, and not the last iterate.
  Array<double> selected(Array<double> picture, const Part& part) {
    const Recipe& recipe = plan_.recipe;
    const bool partial = recipe.strength != 1 || !plan_.selection.empty();
    const Measurements unmarked{measurements_.image, measurements_.mask};
    if (partial) keepSelected(picture, *unmarked.of(part), plan_.selection, recipe.strength);
    if (inputs_.truth != nullptr && (partial || recipe.fuses())) {
      measureRow(result_.trace.back(), picture, *valuesOf(inputs_.truth->pixels, part), peak_,
                 observer_.wantsSsim(0));
    }
    return picture;
  }

  // Whether the run came to its own end.
  template <class T>
  bool follow(std::unique_ptr<Solver<T>>& solver, Deblurring<T>& deblurring, int index) {
    const Part& part = parts_[index];
    const SolverIterate<T> iterate(solver, deblurring, measurements_, plan_.curve, part,
                                   plan_.model(part).noise.background);
    const Values truth = inputs_.truth != nullptr ? valuesOf(inputs_.truth->pixels, part) : nullptr;
    const std::optional<StopAt>& stopAt = plan_.recipe.stopAt;
    bool halted = false;
    const auto onIteration = [&](const Record& record) {
      TraceRow row{record, index, NAN, NAN, NAN};
      if (observer_.wantsResidual()) row.residual = iterate.residualLevel();
      if (truth) {
        const ErrorSums errors = iterate.errorsFrom(*truth);
        row.psnr = errors.psnr(peak_);
        row.relativeError = errors.relativeError();
        if (observer_.wantsSsim(record.iteration)) row.ssim = iterate.ssimWith(*truth, peak_);
      }
      result_.trace.push_back(row);
      observer_.iterated(row, iterate);
      solver->recordTrials(observer_.wantsTrials());
      halted = stopAt && stopAt->part == index && record.iteration >= stopAt->iteration;
      return !halted;
    };
    Problem<T>& problem = deblurring.problem();
    Outcome outcome = problem.rounds != nullptr
                          ? driveRounds(solver, problem, toMethod(result_.recipe.method),
                                        limitsOf(index), onIteration, stop_)
                          : drive(*solver, limitsOf(index), onIteration, stop_);
    if (halted) outcome.reason = StopReason::iterations;
    // Going back to the best iterate counts as a step, so that the trace ends on the picture kept.
    if (outcome.reason == StopReason::diverged &&
        outcome.last.objective < result_.trace.back().record.objective) {
      ++outcome.last.iteration;
      onIteration(outcome.last);
    }
    if (truth && observer_.wantsSsim(0))
      result_.trace.back().ssim = iterate.ssimWith(*truth, peak_);
    add(outcome);
    return !halted && outcome.reason != StopReason::stopped;
  }

  // After a stop, rounds go back to their anchor, which is the first iterate of the last round.
  void noteStop() {
    const TraceRow& last = result_.trace.back();
    const auto first = std::ranges::find_if(result_.trace, [&](const TraceRow& row) {
      return row.part == last.part && row.record.round == last.record.round;
    });
    const bool atAnchor = last.record.round > 0 && first->record.objective == last.record.objective;
    result_.recipe =
        interruptedAt(result_.recipe, {(atAnchor ? *first : last).record.iteration, last.part});
  }

  void add(const Outcome& outcome) {
    addOutcome(result_, outcome.last, outcome.reason);
    if (outcome.reason == StopReason::diverged) {
      result_.report.warn(
          {"The method diverged, so its last good iterate was kept. Try "
           "a shorter step, or the method auto."});
    }
  }

  const Inputs& inputs_;
  const Plan& plan_;
  Measurements measurements_;
  std::vector<Part> parts_;
  double peak_;
  Result& result_;
  Observer& observer_;
  std::stop_token stop_;
};

}  // namespace

void measureRow(TraceRow& row, const Array<double>& picture, const Array<double>& truth,
                double peak, bool withSsim) {
  const ErrorSums errors = errorSums(picture, truth);
  row.psnr = errors.psnr(peak);
  row.relativeError = errors.relativeError();
  if (withSsim) row.ssim = ssim(picture, truth, peak);
}

void addOutcome(Result& result, const Record& last, StopReason reason) {
  const Record earlier = std::exchange(result.total, last);
  Record& total = result.total;
  total.iteration = std::max(total.iteration, earlier.iteration);
  total.seconds += earlier.seconds;
  total.objective += earlier.objective;
  total.fit += earlier.fit;
  total.blurApplications += earlier.blurApplications;
  result.reason = moreSerious(result.reason, reason);
}

Result solve(const Inputs& given, const Plan& plan, Observer& observer, const std::stop_token& stop,
             Report report) {
  if (plan.recipe.region) return solveRegion(given, plan, observer, stop, std::move(report));
  const Image& data = *given.data;
  Inputs inputs = given;
  const Values start = inputs.startFor(plan.recipe);
  inputs.start = start.get();
  requireShapes(inputs);
  Result result{.image = {.timePoints = data.timePoints,
                          .colour = data.colour,
                          .type = data.type,
                          .metadata = calibrated(data.metadata, plan.recipe)},
                .psf = plan.psf,
                .recipe = plan.recipe,
                .report = std::move(report)};
  result.report.marks = plan.marks;
  if (plan.recipe.binning > 1) {
    solveBinned(inputs, plan, observer, stop, result);
  } else {
    Restoration(inputs, plan, result, observer, stop).run();
  }
  for (const auto& [x, y, z, channel, length] : plan.marks.missing)
    std::copy_n(data.pixels.row(y, z, channel) + x, length,
                result.image.pixels.row(y, z, channel) + x);
  measureStars(result.report.stars, data, result.image);
  result.image.alpha = data.alpha;
  result.image.metadata.provenance = provenanceOf(result.recipe);
  return result;
}

}  // namespace proxlens
