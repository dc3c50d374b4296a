#include "core/experiments/laboratory.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "core/base/platform.h"
#include "core/base/text.h"
#include "core/metrics/quality.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/driver.h"

namespace proxlens {

Laboratory::Laboratory(ExperimentReport& report, ExperimentSettings settings, Choice parameters,
                       ExperimentProgress progress, Warn warn, std::stop_token stop)
    : report_(report),
      settings_(std::move(settings)),
      parameters_(std::move(parameters)),
      progress_(std::move(progress)),
      warn_(std::move(warn)),
      stop_(std::move(stop)) {}

Laboratory::FirstContest Laboratory::firstContestOf(const Experiment& experiment) {
  std::optional<FirstContest> first;
  wanted_ = &first;
  try {
    experiment.conduct(*this);
  } catch (const Stopped&) {
    wanted_ = nullptr;
  }
  return std::move(first).value();
}

void Laboratory::handOverIfWanted(const Contest& contest, const std::string& method,
                                  int iterations) {
  if (wanted_ == nullptr) return;
  *wanted_ = {contest, method, iterations};
  throw Stopped();
}

bool Laboratory::wants(std::string_view key, std::string_view name) const {
  read_.emplace(key);
  return parameters_.text(key) == "all" || parameters_.text(key) == lowerCase(name);
}

void Laboratory::plan(int runs) {
  for (const char* key : {"problem", "method"}) {
    if (!parameters_.has(key) || parameters_.text(key) == "all") continue;
    runs /= static_cast<int>(parameters_.entry().find(key)->words.size()) - 1;
  }
  plannedRuns_ = runs;
}

void Laboratory::note(const std::string& text) {
  if (std::ranges::find(report_.notes, text) == report_.notes.end()) report_.notes.push_back(text);
}

void Laboratory::open(std::string name, Measure quality, std::vector<Axes> plots) {
  report_.races.push_back({std::move(name), quality, std::move(plots)});
  minimiser_ = {};
}

Array<double> Laboratory::solve(const Contest& contest, int iterations, MethodRun& run) {
  Problem<double> problem = contest.problem();
  const Choice method = Choice::parse(run.method, methodCatalogue());
  requireSuitable(method, problem.model);
  const Method rules = toMethod(method);
  const auto solver = makeSolver(problem, rules, contest.start);

  const Record earlier = run.trace.empty() ? Record{} : run.trace.back().record;
  const std::string stage = race().name + ": " + run.label;
  // Processor time, so that other work on the machine does not decide a race.
  double seconds = earlier.seconds;
  double resumed = platform::threadSeconds();
  const auto recordIterate = [&](const Record& record) {
    if (record.iteration > 0) seconds += platform::threadSeconds() - resumed;
    // A further stage starts from the point at which the last one ended.
    if (record.iteration == 0 && !run.trace.empty()) return true;
    const Point<double>& point = solver->current();
    TracePoint& traced = run.trace.emplace_back(TracePoint{record});
    traced.record.iteration += earlier.iteration;
    traced.record.seconds = seconds;
    traced.record.blurApplications += earlier.blurApplications;
    if (!minimiser_.empty()) traced.distance = relativeError(point.x, minimiser_);
    if (contest.quality) traced.quality = contest.quality(point);
    if (contest.ssim) traced.ssim = contest.ssim(point);
    if (race().optimum) race().optimum = std::min(*race().optimum, record.objective);

    const double share = static_cast<double>(record.iteration) / iterations;
    fraction_ = std::clamp((begunRuns_ - 1 + share) / plannedRuns_, fraction_, 1.0);
    if (progress_) progress_(report_, stage, fraction_);
    const bool finished = contest.finished && contest.finished(run, point.x);
    resumed = platform::threadSeconds();
    return !finished;
  };
  const Limits limits{.iterations = iterations, .tolerance = contest.tolerance, .rule = rules.stop};
  run.reason = drive(*solver, limits, recordIterate, stop_).reason;
  if (stop_.stop_requested()) throw Stopped();
  if (run.reason == StopReason::diverged) warn(stage + " diverged; its last good iterate is kept.");
  return solver->current().x;
}

void Laboratory::findOptimum(const Contest& contest, const std::string& method, int iterations) {
  handOverIfWanted(contest, method, iterations);
  ++begunRuns_;
  MethodRun reference{"finding the optimum", method};
  minimiser_ = solve({contest.problem, contest.start}, iterations, reference);
  const auto leastOfFirst = [&](std::size_t count) {
    const auto objective = [](const TracePoint& point) { return point.record.objective; };
    return objective(std::ranges::min(std::span(reference.trace).first(count), {}, objective));
  };
  const std::size_t count = reference.trace.size();
  race().optimum = leastOfFirst(count);
  race().reference = estimateMinima(rowsOf(reference));
  if (reference.reason == StopReason::precision) race().reference[0].doubt = 0;
  const std::string accuracy =
      reference.reason == StopReason::precision
          ? "which reached round-off"
          : fmt::format("the last quarter of which gained {:.0e}",
                        relativeGap(leastOfFirst(count - count / 4), *race().optimum));
  note(fmt::format("{}: F* is from {} iterations of {}, {}.", race().name, count - 1, method,
                   accuracy));
}

Array<double> Laboratory::run(const Contest& contest, const Entrant& entrant) {
  handOverIfWanted(contest, {}, 0);
  ++begunRuns_;
  Choice method = Choice::parse(entrant.method, methodCatalogue());
  for (const Parameter& parameter : parameters_.entry().parameters) {
    const std::string& value = parameters_.text(parameter.key);
    if (!entrant.fixed && method.has(parameter.key) && value != parameter.defaultValue) {
      method.set(parameter.key, value);
    }
  }
  race().runs.push_back({entrant.label, method.toString()});
  return resume(contest);
}

Array<double> Laboratory::resume(const Contest& contest) {
  MethodRun& run = race().runs.back();
  const std::optional<double> optimum = race().optimum;
  Array<double> result = solve(contest, given("iterations", contest.iterations), run);
  if (optimum && relativeGap(*optimum, *race().optimum) > leastGap) {
    note(fmt::format("{}: {} lowered F* by a further {:.0e}.", race().name, run.label,
                     relativeGap(*optimum, *race().optimum)));
  }
  if (contest.picture) addPicture(run.label, contest.picture(result));
  return result;
}

void Laboratory::addPicture(std::string name, const Array<double>& pixels) {
  std::erase_if(race().pictures, [&](const NamedPicture& other) { return other.name == name; });
  race().pictures.push_back({std::move(name), Array<float>(pixels)});
}

void Laboratory::addFinding(std::string row, Measure measure, double measured,
                            std::optional<double> published) {
  race().findings.push_back({std::move(row), measure, 0, measured, published});
}

double Laboratory::valueAt(const MethodRun& run, std::size_t point, Measure measure) {
  if (measure != Measure::innerIterations) return race().value(run.trace[point], measure);
  double sum = 0;
  for (std::size_t i = 0; i <= point; ++i) sum += run.trace[i].record.innerIterations;
  return sum;
}

void Laboratory::addFinal(const MethodRun& run, Measure measure, std::optional<double> published) {
  addFinding(run.label, measure, valueAt(run, run.trace.size() - 1, measure), published);
}

void Laboratory::addAtGaps(const MethodRun& run, Measure measure,
                           const std::vector<double>& tolerances,
                           const std::vector<double>& published) {
  for (std::size_t i = 0; i < tolerances.size(); ++i) {
    const auto reached = std::ranges::find_if(run.trace, [&](const TracePoint& point) {
      return race().value(point, Measure::gap) < tolerances[i];
    });
    Finding finding{run.label, measure, tolerances[i]};
    if (reached != run.trace.end()) {
      finding.measured = valueAt(run, reached - run.trace.begin(), measure);
    }
    if (i < published.size()) finding.published = published[i];
    race().findings.push_back(std::move(finding));
  }
}

std::function<bool(const MethodRun&, const Array<double>&)> Laboratory::untilGap(double tolerance) {
  return [this, tolerance](const MethodRun& run, const Array<double>&) {
    return race().value(run.trace.back(), Measure::gap) < tolerance;
  };
}

}  // namespace proxlens
