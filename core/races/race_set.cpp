#include "core/races/race_set.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "core/base/messages.h"
#include "core/workflow/files/trace_csv.h"

namespace proxlens {
namespace {

double firstObjective(const RacedProblem& problem) {
  for (const RaceRun& run : problem.runs) {
    if (!run.rows.empty() && run.rows[0].record.iteration == 0) return run.rows[0].record.objective;
  }
  return NAN;
}

bool startApart(const RacedProblem& first, const RacedProblem& second) {
  return !std::isnan(firstObjective(first) + firstObjective(second)) && !startAlike(first, second);
}

RacedProblem* homeOf(const RacedProblem& problem, RaceSet& ours, bool alone, const Joining& how) {
  for (RacedProblem& own : ours) {
    if (own.name == problem.name && own.seed == problem.seed && !startApart(own, problem))
      return &own;
  }
  RacedProblem* inView = how.inView         ? &ours.at(*how.inView)
                         : ours.size() == 1 ? ours.data()
                                            : nullptr;
  if (!problem.name.empty())
    return alone && ours.size() == 1 && !how.replaces && startAlike(ours[0], problem) ? inView
                                                                                      : nullptr;
  if (inView != nullptr && startAlike(*inView, problem)) return inView;
  const auto alike =
      std::ranges::find_if(ours, [&](auto& own) { return startAlike(own, problem); });
  return alike != ours.end() ? &*alike : inView;
}

void takeIn(RacedProblem& home, RacedProblem problem, bool replaces) {
  if (problem.precision == Precision::float32) home.precision = problem.precision;
  for (const auto& [part, minimum] : problem.reference) {
    MinimumEstimate& own = home.reference.try_emplace(part, minimum).first->second;
    if (minimum.value < own.value) own = minimum;
  }
  for (RaceRun& run : problem.runs) {
    const auto same = std::ranges::find(home.runs, run.name, &RaceRun::name);
    if (replaces && same != home.runs.end()) {
      *same = std::move(run);
      continue;
    }
    std::vector<std::string> taken(home.runs.size());
    std::ranges::transform(home.runs, taken.begin(), &RaceRun::name);
    run.name = freeName(run.name, taken);
    home.runs.push_back(std::move(run));
  }
}

}  // namespace

GapScale RacedProblem::gaps() const {
  std::vector<std::span<const TraceRow>> traces;
  traces.reserve(runs.size());
  bool inRounds = false;
  for (const RaceRun& run : runs) {
    traces.emplace_back(run.rows);
    inRounds = inRounds || (!run.rows.empty() && run.rows.back().record.round > 0);
  }
  GapScale scale(precision, traces, reference);
  if (inRounds) scale.dropForRounds();
  return scale;
}

std::string RacedProblem::title() const {
  return seed ? fmt::format("{}, seed {}", name, *seed) : name;
}

TraceRow plainRow(const Record& record) {
  return {record, 0, NAN, NAN, NAN};
}

std::vector<std::string> runNames(const RaceSet& races) {
  std::vector<std::string> names;
  for (const RacedProblem& problem : races) {
    for (const RaceRun& run : problem.runs) {
      if (std::ranges::count(names, run.name) == 0) names.push_back(run.name);
    }
  }
  return names;
}

std::string freeName(const std::string& name, const std::vector<std::string>& taken) {
  std::string free = name;
  for (int number = 2; std::ranges::count(taken, free) > 0; ++number)
    free = fmt::format("{} {}", name, number);
  return free;
}

bool startAlike(const RacedProblem& first, const RacedProblem& second) {
  const double value = firstObjective(first);
  // A file may have few digits.
  return std::abs(value - firstObjective(second)) <= 1e-5 * std::abs(value);
}

std::vector<std::string> join(RaceSet& ours, RaceSet theirs, const Joining& how) {
  std::vector<std::string> warnings;
  RaceSet apart;
  for (RacedProblem& problem : theirs) {
    RacedProblem* home = homeOf(problem, ours, theirs.size() == 1, how);
    if (home == nullptr) {
      apart.push_back(std::move(problem));
      continue;
    }
    if (startApart(*home, problem)) {
      warnings.push_back(fmt::format(
          "{} starts at F = {:.6g}, and the other runs at {:.6g}. The gaps hold only if all have "
          "the "
          "same objective.",
          quotedName(problem.runs[0].name), firstObjective(problem), firstObjective(*home)));
    }
    takeIn(*home, std::move(problem), how.replaces);
  }
  for (RacedProblem& problem : apart) {
    std::vector<std::string> taken;
    for (const RacedProblem& own : ours) {
      if (own.seed == problem.seed) taken.push_back(own.name);
    }
    problem.name = freeName(problem.name.empty() ? "problem" : problem.name, taken);
    ours.push_back(std::move(problem));
  }
  return warnings;
}

std::string traceCsv(const RaceSet& races) {
  std::deque<GapScale> scales;
  std::vector<NamedRows> traces;
  const bool several = races.size() > 1;
  for (const RacedProblem& problem : races) {
    const GapScale& gaps = scales.emplace_back(problem.gaps());
    for (const RaceRun& run : problem.runs) {
      traces.push_back({run.name, run.rows, &gaps, several ? problem.name : "",
                        problem.seed ? std::to_string(*problem.seed) : ""});
    }
  }
  return traceCsv(traces);
}

}  // namespace proxlens
