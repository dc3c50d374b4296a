#pragma once

#include "core/base/function_ref.h"
#include "core/races/posed_problem.h"
#include "core/races/race_set.h"
#include "core/solvers/limits.h"

// Runs methods on posed problems.

namespace proxlens {

// A method that is not ours, as a source of iterates.
struct ForeignMethod {
  std::function<bool(Array<double>& x)> next;  // False where it has no more.
  // Fills in its applications so far, and may take time off its clock.
  std::function<void(Record&)> countWork;
};

struct Competitor {
  std::string name;
  std::optional<Choice> method;
  std::function<ForeignMethod()> foreign;  // Begins one, where there is no `method`.
};

// Called with the start and after each iteration, off the clock. Returning false ends the run.
using RunFollower = std::function<bool(std::string_view run, const TraceRow& row,
                                       FunctionRef<Array<double>()> iterate)>;

struct RunSettings {
  Limits limits;
  Precision precision = Precision::float64;  // A foreign method always has double.
  RunFollower follow;
  std::stop_token stop;
};

struct FinishedRun {
  RaceRun run;
  Array<double> x;
};

// Throws InputError that names the problem, unless each of our methods suits it. Returns warnings.
std::vector<std::string> checkCompetitors(const PosedProblem& problem,
                                          const std::vector<Competitor>& competitors);

// With a minimiser, which may be empty, each row gets the measures of a race.
FinishedRun solvePosed(const PosedProblem& problem, const Competitor& competitor,
                       const RunSettings& settings, const Array<double>* minimiser = nullptr);

// Under this name the follower hears of the run that finds F*.
constexpr std::string_view referenceRunName = "Finding F*";
int referenceIterations(const PosedProblem& problem, const Limits& limits);

struct FinishedRace {
  RacedProblem problem;
  Array<double> minimiser;              // Empty without a reference run.
  std::vector<Array<double>> iterates;  // The last of each run.
};

// Finds F* and x* by a long run, and then runs each method in turn, on one core. A stopped race has
// the runs that had begun.
FinishedRace raceOn(const PosedProblem& problem, const std::vector<Competitor>& competitors,
                    const RunSettings& settings, bool withReference = true);

// Makes a problem for a seed, which it may ignore.
using ProblemSource = std::function<PosedProblem(std::uint64_t seed)>;

struct RaceSchedule {
  std::vector<ProblemSource> problems;
  std::vector<Competitor> competitors;
  std::uint64_t firstSeed = 1;
  int seeds = 1;  // A problem without random draws runs once.
  bool withReference = true;
};

using RaceProgress = std::function<void(std::string_view stage, double fraction)>;

// Throws InputError before any run, where a method does not suit one of the problems.
RaceSet raceAll(const RaceSchedule& schedule, RunSettings settings, const RaceProgress& progress,
                std::vector<std::string>& warnings);

// Whether x meets the constraint, but for round-off.
bool isFeasible(ProximalTerm<double>& proximal, const Array<double>& x);

}  // namespace proxlens
