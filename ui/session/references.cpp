#include "ui/session/references.h"

#include <utility>

#include "core/races/posed_problem.h"
#include "core/workflow/study/reference.h"

namespace proxlens::ui {
namespace {

// A run shorter than this gets the reference of one this long.
constexpr int fewestReferredIterations = 50;

// Part by part, the one that went lower.
void takeLower(MinimumEstimates& best, const MinimumEstimates& other) {
  for (const auto& [part, minimum] : other) {
    MinimumEstimate& held = best.try_emplace(part, minimum).first->second;
    if (std::tie(minimum.value, minimum.doubt) < std::tie(held.value, held.doubt)) held = minimum;
  }
}

}  // namespace

bool shareObjective(const Run& first, const Run& second) {
  return &first == &second ||
         (first.resolved && second.resolved &&
          first.settings.simulation == second.settings.simulation &&
          sameObjective(*first.resolved, *second.resolved) && first.psf == second.psf);
}

bool solvesOneProblem(const Run& run) {
  const Recipe& recipe = *run.resolved;
  return run.parts == 1 && recipe.binning <= 1 && !recipe.region && hasOneObjective(recipe);
}

References::References(SessionSignals& announce, Notices& notices, RunList& runs,
                       const Runner& runner, const Studies& studies)
    : announce_(announce),
      runs_(runs),
      runner_(runner),
      studies_(studies),
      finder_([this, &notices](const QString& message) {
        notices.add(Cause::study, message);
        const Run* run = runOf(sought_.get());
        run != nullptr && run->reference ? finishMeasuring({}) : finish({});
      }) {
  // Queued, so that a command which starts several runs has finished first.
  due_.setSingleShot(true);
  QObject::connect(&due_, &QTimer::timeout, &due_, [this] { follow(); });
  for (const auto changed : {&SessionSignals::runsChanged, &SessionSignals::stateChanged}) {
    QObject::connect(&announce, changed, &due_, [this] {
      if (wanted_) due_.start();
    });
  }
  QObject::connect(&announce, &SessionSignals::documentChanged, &due_,
                   [this] { setWanted(false); });
  ticker_.setInterval(250);
  QObject::connect(&ticker_, &QTimer::timeout, &announce, &SessionSignals::referenceChanged);
}

GapScale References::gapsOf(const Run& run) const {
  Recipe recipe = run.resolved.value_or(run.settings.recipe);
  std::vector<std::span<const TraceRow>> traces;
  MinimumEstimates reference;
  for (const Run& other : runs_.all()) {
    if (!shareObjective(run, other)) continue;
    traces.emplace_back(other.trace);
    if (other.reference) takeLower(reference, *other.reference);
    if (other.settings.recipe.precision == Precision::float32)
      recipe.precision = Precision::float32;
  }
  const std::optional<RaceRecord>& race = studies_.race();
  if (race && !race->basis.region && race->basis.settings.simulation == run.settings.simulation &&
      sameObjective(race->standings.results[0]->recipe, recipe) &&
      race->standings.results[0]->psf == run.psf) {
    takeLower(reference, race->standings.reference);
  }
  return {recipe, traces, reference};
}

void References::setWanted(bool on) {
  if (std::exchange(wanted_, on) == on) return;
  due_.start();
  emit announce_.referenceChanged();
}

void References::setConstantsWanted(const void* plot, bool on) {
  if (!on) wantingConstants_.erase(plot);
  if (on && wantingConstants_.insert(plot).second) due_.start();
}

std::optional<double> References::progress() const {
  return sought_ ? std::optional(fraction_->load()) : std::nullopt;
}

const Run* References::runOf(const Result* result) const {
  const auto found =
      std::ranges::find(runs_.all(), result, [](const Run& run) { return run.result.get(); });
  return found == runs_.all().end() ? nullptr : &*found;
}

void References::give(const Result& result, const MinimumEstimates& minima) {
  const Run* run = runOf(&result);
  if (run == nullptr) return;
  for (const Run& other : runs_.all()) {
    if (!other.result || !shareObjective(*run, other)) continue;
    MinimumEstimates best = other.reference.value_or(MinimumEstimates());
    takeLower(best, minima);
    runs_.edit(other.number)->reference = std::move(best);
  }
  emit announce_.runsChanged();
}

void References::follow() {
  const bool free = wanted_ && !runner_.atWork() && !studies_.running();
  if (sought_) {
    if (free && runOf(sought_.get()) != nullptr) return;
    finder_.cancel();
    ticker_.stop();
    sought_.reset();
    emit announce_.referenceChanged();
  }
  const Run* run = runs_.selected();
  if (!free || run == nullptr || !run->result || !hasOneObjective(*run->resolved)) return;
  if (!run->reference) return start(*run);
  const auto lacking = std::ranges::find_if(runs_.all(), [&](const Run& other) {
    return other.result && other.reference && !other.constants && solvesOneProblem(other) &&
           shareObjective(*run, other);
  });
  if (!wantingConstants_.empty() && lacking != runs_.all().end()) measure(*lacking);
}

void References::measure(const Run& run) {
  sought_ = run.result;
  fraction_ = std::make_shared<std::atomic<double>>(1);
  const int iterations =
      10 * std::clamp(run.result->total.iteration, fewestReferredIterations, 100'000);
  finder_.start([this, iterations, recipe = *run.resolved, subject = run.subject,
                 psf = run.psf](const std::stop_token& stop) {
    Inputs inputs = subject.inputs(recipe);
    inputs.psf = psf;
    Observer quiet;
    const PosedProblem problem = poseDeblurring(inputs, recipe, quiet, stop);
    return [this, found = measureConstants(problem, iterations, stop)] { finishMeasuring(found); };
  });
  emit announce_.referenceChanged();
}

void References::finishMeasuring(const ProblemConstants& constants) {
  const Run* run = runOf(std::exchange(sought_, nullptr).get());
  for (const Run& other : runs_.all()) {
    if (run != nullptr && other.result && shareObjective(*run, other) &&
        other.resolved->start == run->resolved->start) {
      runs_.edit(other.number)->constants = constants;
    }
  }
  emit announce_.runsChanged();
  emit announce_.referenceChanged();
}

void References::start(const Run& run) {
  Recipe recipe = *run.resolved;
  recipe.iterations = fewestReferredIterations;
  recipe.seconds = 0;
  std::vector<std::shared_ptr<const Result>> results;
  for (const Run& other : runs_.all()) {
    if (!other.result || !shareObjective(run, other)) continue;
    results.push_back(other.result);
    recipe.iterations = std::max(*recipe.iterations, other.result->total.iteration);
  }
  sought_ = run.result;
  fraction_ = std::make_shared<std::atomic<double>>();
  finder_.start([this, recipe, results, subject = run.subject, psf = run.psf,
                 fraction = fraction_](const std::stop_token& stop) {
    std::vector<std::span<const TraceRow>> traces;
    traces.reserve(results.size());
    for (const auto& result : results) traces.emplace_back(result->trace);
    Inputs inputs = subject.inputs(recipe);
    inputs.psf = psf;
    FractionNoter noter(*fraction);
    return [this, minima = findMinima(inputs, guessPlan(inputs, recipe), noter, stop, traces)] {
      finish(minima);
    };
  });
  ticker_.start();
  emit announce_.referenceChanged();
}

void References::finish(const MinimumEstimates& minima) {
  ticker_.stop();
  give(*std::exchange(sought_, nullptr), minima);
  emit announce_.referenceChanged();
}

}  // namespace proxlens::ui
