#pragma once

#include <array>
#include <set>

#include "core/experiments/experiment.h"
#include "core/model/problem.h"
#include "core/solvers/limits.h"

namespace proxlens {

// The problem that every method of a race is given.
struct Contest {
  // Called for each run: an inexact step keeps a warm start, which the next method must not get.
  // Unlike the other functions, it owns what it needs.
  std::function<Problem<double>()> problem;
  Array<double> start;
  int iterations = 0;
  // The race's quality measure of an iterate.
  std::function<double(const Point<double>&)> quality;
  std::function<double(const Point<double>&)> ssim;  // Where its curve is wanted.
  double tolerance = 0;                              // Of the methods' stopping rules.
  // A target at which a run ends, if any. It sees the trace so far and the newest iterate.
  std::function<bool(const MethodRun&, const Array<double>&)> finished;
  // An iterate as a picture from 0 to 1, where it is one.
  std::function<Array<double>(const Array<double>&)> picture;
  bool signedOperator = false;  // H has negative entries.
};

struct Entrant {
  std::string label;
  std::string method;
  bool fixed = false;  // Its label states its parameters, so the user's do not replace them.
};

// The helpers for writing an experiment. It runs methods through the common driver, fills the
// report, and tells the caller of the progress.
class Laboratory {
 public:
  // Thrown out of the experiment, once the run in hand is recorded.
  struct Stopped {};

  struct FirstContest {
    Contest contest;              // Its `problem` and its `start` outlast the experiment.
    std::string referenceMethod;  // Empty where the experiment looks for no F*.
    int referenceIterations = 0;
  };

  using Warn = std::function<void(const std::string&)>;

  Laboratory(ExperimentReport& report, ExperimentSettings settings, Choice parameters,
             ExperimentProgress progress, Warn warn, std::stop_token stop);

  // Conducts the experiment only until it would first run a method.
  FirstContest firstContestOf(const Experiment& experiment);
  // Whether the experiment has asked for this parameter so far.
  bool wasRead(std::string_view key) const { return read_.contains(key); }

  const ExperimentSettings& settings() const { return settings_; }
  template <class Value>
  Value sized(Value full, Value quick) const {
    return settings_.quick ? quick : full;
  }

  // The user's value of one of the experiment's parameters, or else the paper's.
  template <class Value>
  Value given(std::string_view key, Value paper) const {
    read_.emplace(key);
    return static_cast<Value>(parameters_.number(key).value_or(paper));
  }
  // Whether the parameter `problem`, or `method`, takes in the one of this name.
  bool wants(std::string_view key, std::string_view name) const;

  // How many runs there are in all, reference runs included, for the progress bar.
  void plan(int runs);
  void note(const std::string& text);
  // A note on what went wrong in this run, which is kept whichever seed it has.
  void warn(const std::string& text) { warn_(text); }

  // Begins a race, to which the functions below apply.
  void open(std::string name, Measure quality, std::vector<Axes> plots);
  Race& race() { return report_.races.back(); }

  // Takes F* and x* from one long run that the report does not show.
  void findOptimum(const Contest& contest, const std::string& method, int iterations);
  // Adds a method's trace and picture to the race, and returns its last iterate.
  Array<double> run(const Contest& contest, const Entrant& entrant);
  // Solves another problem as a further stage of the last run, whose counts go on.
  Array<double> resume(const Contest& contest);

  void addPicture(std::string name, const Array<double>& pixels);
  void addFinding(std::string row, Measure measure, double measured,
                  std::optional<double> published = {});
  // The measure at the run's last iterate; for inner iterations, their sum.
  void addFinal(const MethodRun& run, Measure measure, std::optional<double> published = {});
  // The measure where the run's gap first fell below each tolerance; likewise.
  void addAtGaps(const MethodRun& run, Measure measure, const std::vector<double>& tolerances,
                 const std::vector<double>& published = {});

  // A stopping rule: the gap is below the tolerance.
  std::function<bool(const MethodRun&, const Array<double>&)> untilGap(double tolerance);

 private:
  void handOverIfWanted(const Contest& contest, const std::string& method, int iterations);
  Array<double> solve(const Contest& contest, int iterations, MethodRun& run);
  // The measure at a point of the run; for inner iterations, their sum up to there.
  double valueAt(const MethodRun& run, std::size_t point, Measure measure);

  ExperimentReport& report_;
  ExperimentSettings settings_;
  Choice parameters_;
  ExperimentProgress progress_;
  Warn warn_;
  std::stop_token stop_;
  Array<double> minimiser_;
  int plannedRuns_ = 1;
  int begunRuns_ = 0;
  double fraction_ = 0;
  std::optional<FirstContest>* wanted_ = nullptr;  // Set during `firstContestOf`.
  mutable std::set<std::string, std::less<>> read_;
};

}  // namespace proxlens
