#include "core/races/racing.h"

#include <fmt/format.h>

#include <chrono>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/races/column_scaling.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/driver.h"

namespace proxlens {
namespace {

// Lets `drive` stop and judge a foreign method as it does ours. F at each iterate is found apart,
// and counts neither as its work nor as its time.
class ForeignSolver final : public Solver<double> {
 public:
  ForeignSolver(Problem<double>& problem, ForeignMethod method, Array<double> start)
      : Solver(problem, std::move(start)), method_(std::move(method)), next_(current_) {}

  bool ended() const { return ended_; }  // It had no more iterates.

  void amend(Record& record) const {
    record.seconds = seconds_;
    method_.countWork(record);
    if (!feasible_) record.objective = HUGE_VAL;
  }

 private:
  StepStatus advance(const std::stop_token&) override {
    const auto began = std::chrono::steady_clock::now();
    ended_ = !method_.next(next_.x);
    if (ended_) return StepStatus::stationary;
    seconds_ += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    // Beyond this F would overflow.
    if (!(dot(next_.x, next_.x) < 1e200)) return StepStatus::diverged;
    complete(next_);
    if (std::isnan(next_.objective())) return StepStatus::diverged;
    std::swap(current_, next_);
    feasible_ = isFeasible(proximal_, current_.x);
    return StepStatus::moved;
  }

  ForeignMethod method_;
  Point<double> next_;
  double seconds_ = 0;
  bool feasible_ = true;
  bool ended_ = false;
};

template <class To, class From>
Array<To> inUnits(const Array<From>& values, double factor) {
  Array<To> result(values.shape());
  std::ranges::transform(values, result.begin(),
                         [&](From value) { return static_cast<To>(factor * value); });
  return result;
}

template <class T>
FinishedRun followSolver(Solver<T>& solver, double unit, RaceRun run, const RunSettings& settings,
                         const Array<double>* minimiser, const ForeignSolver* foreign = nullptr) {
  const auto iterate = [&] { return inUnits<double>(solver.current().x, unit); };
  bool halted = false;
  const auto onIteration = [&](const Record& record) {
    TraceRow& row = run.rows.emplace_back(plainRow(record));
    if (foreign != nullptr) foreign->amend(row.record);
    if (minimiser != nullptr) {
      row.gradientMapping = solver.gradientMappingNorm();
      if (!minimiser->empty()) row.distance = std::sqrt(squaredDistance(iterate(), *minimiser));
    }
    halted = settings.follow && !settings.follow(run.name, row, iterate);
    return !halted;
  };
  Outcome outcome = drive(solver, settings.limits, onIteration, settings.stop);
  // Going back to the best iterate counts as a step, so that the trace ends on the x that is kept.
  if (outcome.reason == StopReason::diverged && foreign == nullptr &&
      outcome.last.objective < run.rows.back().record.objective) {
    ++outcome.last.iteration;
    onIteration(outcome.last);
  }
  if (foreign != nullptr && foreign->ended()) outcome.reason = StopReason::iterations;
  run.reason = halted ? StopReason::stopped : outcome.reason;
  return {std::move(run), iterate()};
}

// Near the minimum plain inertia swings, and a step that only shrinks may be far too short.
Choice persistentMethod(const PosedProblem& problem) {
  Choice method = automaticMethod(problem.offers).value;
  if (method.has("restart")) method.set("restart", "yes").set("grow", "yes");
  return method;
}

template <class T>
FinishedRun solveWith(Problem<T> problem, const PosedProblem& posed, const Competitor& competitor,
                      RunSettings settings, const Array<double>* minimiser) {
  Choice choice = *competitor.method;
  // A picture gets what `restore` would give it.
  if (choice.name() == "auto")
    choice = posed.picture ? automaticMethod(posed.offers).value : persistentMethod(posed);
  requireSuitable(choice, posed.offers);
  const Method method = toMethod(choice);
  settings.limits.rule = method.stop;
  const auto solver = makeSolver(problem, method, inUnits<T>(posed.start, 1 / problem.unit));
  return followSolver(*solver, problem.unit, {competitor.name, choice.toString()}, settings,
                      minimiser);
}

Choice referenceMethodOf(const PosedProblem& problem) {
  return problem.referenceMethod.empty()
             ? persistentMethod(problem)
             : Choice::parse(problem.referenceMethod, methodCatalogue());
}

void findReference(const PosedProblem& problem, RunSettings settings, FinishedRace& race) {
  settings.limits = {.iterations = referenceIterations(problem, settings.limits),
                     .seconds = 10 * settings.limits.seconds};
  settings.precision = Precision::float64;
  FinishedRun found =
      solvePosed(problem, {std::string(referenceRunName), referenceMethodOf(problem)}, settings);
  race.problem.reference = estimateMinima(found.run.rows);
  PosedProblem further = problem;
  further.start = found.x;
  if (const auto scaled =
          race.problem.reference.empty() ? std::nullopt : methodOnScaledColumns(further)) {
    FinishedRun again =
        solvePosed(further, {std::string(referenceRunName), {}, [&] { return *scaled; }}, settings);
    const MinimumEstimates minima = estimateMinima(again.run.rows);
    const MinimumEstimate first = race.problem.reference.at(0);
    if (!minima.empty() && minima.at(0).value < first.value - 1e-12 * std::abs(first.value)) {
      again.run.rows[0] = found.run.rows[0];
      found = std::move(again);
      race.problem.reference = minima;
    }
  }
  if (race.problem.reference.empty()) return;
  MinimumEstimate& minimum = race.problem.reference[0];
  if (found.run.reason == StopReason::precision) minimum.doubt = 0;
  // An exact fit leaves only round-off, of which no share means anything. Gaps are then F itself.
  if (minimum.value > 0 && minimum.value < 1e-16 * found.run.rows[0].record.objective) minimum = {};
  race.minimiser = std::move(found.x);
}

}  // namespace

bool isFeasible(ProximalTerm<double>& proximal, const Array<double>& x) {
  Array<double> projected = x;
  proximal.project(projected);
  return squaredDistance(projected, x) <= 1e-24 * dot(x, x);
}

std::vector<std::string> checkCompetitors(const PosedProblem& problem,
                                          const std::vector<Competitor>& competitors) {
  std::vector<std::string> warnings;
  for (const Competitor& competitor : competitors) {
    if (!competitor.method || competitor.method->name() == "auto") continue;
    try {
      requireSuitable(*competitor.method, problem.offers);
    } catch (const InputError& error) {
      if (problem.name.empty()) throw;
      throw InputError(fmt::format("On {}: {}", quotedName(problem.name), error.what()));
    }
    const Method method = toMethod(*competitor.method);
    if (isForwardBackward(method.loop) && method.metric.kind == MetricRule::Kind::split &&
        !problem.offers.has(Capability::nonnegativeOperator)) {
      warnings.push_back(fmt::format(
          "{} ran without its metric x/V, since V is not known to be positive in this problem.",
          competitor.method->name()));
    }
  }
  return warnings;
}

FinishedRun solvePosed(const PosedProblem& problem, const Competitor& competitor,
                       const RunSettings& settings, const Array<double>* minimiser) {
  if (!competitor.method) {
    Problem<double> judge = problem.make();
    ForeignSolver solver(judge, competitor.foreign(), problem.start);
    return followSolver<double>(solver, 1, {competitor.name}, settings, minimiser, &solver);
  }
  if (settings.precision == Precision::float64)
    return solveWith(problem.make(), problem, competitor, settings, minimiser);
  if (!problem.makeSingle)
    throw InputError(fmt::format("{} has only double precision.", quotedName(problem.name)));
  return solveWith(problem.makeSingle(), problem, competitor, settings, minimiser);
}

int referenceIterations(const PosedProblem& problem, const Limits& limits) {
  const int usual = 10 * std::clamp(limits.iterations, 200, 100'000'000);
  return problem.referenceIterations > 0 ? std::max(problem.referenceIterations, limits.iterations)
                                         : usual;
}

FinishedRace raceOn(const PosedProblem& problem, const std::vector<Competitor>& competitors,
                    const RunSettings& settings, bool withReference) {
  FinishedRace race{{problem.name, problem.seed, settings.precision}};
  if (withReference) findReference(problem, settings, race);
  runOnOneThread([&] {
    for (const Competitor& competitor : competitors) {
      if (settings.stop.stop_requested()) return;
      FinishedRun finished = solvePosed(problem, competitor, settings, &race.minimiser);
      race.problem.runs.push_back(std::move(finished.run));
      race.iterates.push_back(std::move(finished.x));
    }
  });
  return race;
}

RaceSet raceAll(const RaceSchedule& schedule, RunSettings settings, const RaceProgress& progress,
                std::vector<std::string>& warnings) {
  if (schedule.competitors.empty()) throw InputError("A race needs at least one method.");
  std::vector<PosedProblem> firsts;
  std::vector<std::string> names;
  double total = 0;
  for (const ProblemSource& source : schedule.problems) {
    PosedProblem& problem = firsts.emplace_back(source(schedule.firstSeed));
    if (settings.stop.stop_requested()) return {};
    problem.name = names.emplace_back(freeName(problem.name, names));
    addWarnings(warnings, problem.warnings);
    addWarnings(warnings, checkCompetitors(problem, schedule.competitors));
    total += problem.seed ? schedule.seeds : 1;
  }
  RaceSet races;
  const double runs =
      static_cast<double>(schedule.competitors.size()) + (schedule.withReference ? 1 : 0);
  double begun = 0;
  std::string last;  // F* may take two runs, which count as one.
  for (std::size_t i = 0; i < firsts.size(); ++i) {
    PosedProblem problem = std::move(firsts[i]);
    settings.follow = [&](std::string_view run, const TraceRow& row, auto) {
      const double length = run == referenceRunName ? referenceIterations(problem, settings.limits)
                                                    : std::max(settings.limits.iterations, 1);
      if (row.record.iteration == 0 && std::exchange(last, run) != run) ++begun;
      progress(fmt::format("{}: {}", names[i], run),
               (begun - 1 + row.record.iteration / length) / (total * runs));
      return true;
    };
    for (int draw = 0; draw < (problem.seed ? schedule.seeds : 1); ++draw) {
      if (settings.stop.stop_requested()) return races;
      if (draw > 0) problem = schedule.problems[i](schedule.firstSeed + draw);
      problem.name = names[i];
      last.clear();
      RacedProblem raced =
          raceOn(problem, schedule.competitors, settings, schedule.withReference).problem;
      if (!raced.runs.empty()) races.push_back(std::move(raced));
    }
  }
  return races;
}

}  // namespace proxlens
