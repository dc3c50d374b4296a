#include "core/solvers/rounds.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "core/solvers/idle_solver.h"

namespace proxlens {
namespace {

// A round is short, and two loops descend so steadily that they are judged by fewer iterations than
// `drive` would wait for.
class RoundMonitor {
 public:
  RoundMonitor(Loop loop, const Limits& limits)
      : loop_(loop), tolerance_(limits.rule == StopRule::settled ? limits.tolerance : 0) {}

  bool settled(double objective) {
    const double earlier = std::exchange(earlier_, last_), last = std::exchange(last_, objective);
    if (tolerance_ <= 0 || earlier == HUGE_VAL) return false;
    const double allowed = tolerance_ * std::abs(objective);
    if (loop_ == Loop::quasiNewton) return earlier - objective <= 2 * allowed;
    if (loop_ != Loop::fourierConjugate) return false;
    // What is still to fall, at the present rate. That is slow around gaps in the data.
    const double fall = last - objective, rate = std::clamp(fall / (earlier - last), 0.3, 0.95);
    return fall * rate / (1 - rate) <= allowed;
  }

 private:
  Loop loop_;
  double tolerance_;
  double earlier_ = HUGE_VAL;
  double last_ = HUGE_VAL;
};

template <class T>
class RoundDriver {
 public:
  RoundDriver(std::unique_ptr<Solver<T>>& solver, Problem<T>& problem, const Method& method,
              const Limits& limits, const IterationCallback& onIteration,
              const std::stop_token& stop)
      : solver_(solver),
        problem_(problem),
        prior_(*problem.rounds),
        method_(method),
        limits_(limits),
        onIteration_(onIteration),
        stop_(stop) {}

  Outcome run() {
    StopReason reason = StopReason::converged;
    for (round_ = 1; round_ <= prior_.rounds(); ++round_) {
      const StopReason ended = solveRound();
      if (halted_) return {ended, last_};
      if (ended == StopReason::stopped || ended == StopReason::diverged) return retreat(ended);
      if (last_.iteration >= limits_.iterations) return retreat(StopReason::iterations);
      if (ended == StopReason::iterations || ended == StopReason::seconds) reason = ended;
      if (!nextRound()) return close(StopReason::stopped);
      if (round_ < prior_.rounds() && limits_.seconds > 0 && last_.seconds >= limits_.seconds) {
        ++round_;
        return close(StopReason::seconds);
      }
    }
    return close(reason);
  }

 private:
  // What is left, over the rounds that are left. One iteration of each goes to the denoiser.
  Limits share() const {
    const int rounds = prior_.rounds() - round_ + 1;
    const int iterations = limits_.iterations - last_.iteration;
    Limits limits = limits_;
    limits.iterations = std::min(std::max(iterations / rounds - 1, 1), iterations);
    if (limits.seconds > 0)
      limits.seconds = std::max((limits.seconds - last_.seconds) / rounds - stepSeconds_, 1e-9);
    return limits;
  }

  StopReason solveRound() {
    const Record before = last_;
    RoundMonitor monitor(method_.loop, limits_);
    const auto follow = [&](const Record& record) {
      report(before, record);
      return !halted_ && !monitor.settled(record.objective);
    };
    return drive(*solver_, share(), follow, stop_).reason;
  }

  void report(const Record& before, const Record& within) {
    last_ = within;
    last_.iteration += before.iteration;
    last_.seconds += before.seconds;
    last_.blurApplications += before.blurApplications;
    last_.round = round_;
    halted_ = onIteration_ && !onIteration_(last_);
  }

  // Leaves the solver at the anchor: the next one, or the old one after a stop.
  bool nextRound(bool denoise = true) {
    const auto began = std::chrono::steady_clock::now();
    // The solver's arrays make room for the denoiser's.
    Array<T> x = std::move(*solver_).release();
    solver_.reset();
    const bool advanced = denoise && prior_.advance(x, problem_.proximal->bounds(), stop_);
    std::ranges::copy(prior_.anchor(), x.begin());
    solver_ = advanced && round_ < prior_.rounds()
                  ? makeSolver(problem_, method_, std::move(x))
                  : std::make_unique<IdleSolver<T>>(problem_, std::move(x));
    stepSeconds_ = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    ++last_.iteration;
    last_.seconds += stepSeconds_;
    return advanced;
  }

  Outcome close(StopReason reason) {
    report(Record(last_), solver_->record());
    return {reason, last_};
  }

  // The first anchor is only the data, and a limit on the iterations leaves no step to go back by.
  Outcome retreat(StopReason reason) {
    if (round_ == 1 || solver_->record().iteration == 0 || reason == StopReason::iterations)
      return {reason, last_};
    nextRound(false);
    return close(reason);
  }

  std::unique_ptr<Solver<T>>& solver_;
  Problem<T>& problem_;
  PriorInRounds<T>& prior_;
  const Method& method_;
  const Limits& limits_;
  const IterationCallback& onIteration_;
  const std::stop_token& stop_;
  int round_ = 1;
  Record last_;  // Counted over all rounds.
  double stepSeconds_ = 0;
  bool halted_ = false;  // The callback has asked for the iterate as it stands.
};

}  // namespace

template <class T>
Outcome driveRounds(std::unique_ptr<Solver<T>>& solver, Problem<T>& problem, const Method& method,
                    const Limits& limits, const IterationCallback& onIteration,
                    const std::stop_token& stop) {
  return RoundDriver<T>(solver, problem, method, limits, onIteration, stop).run();
}

template Outcome driveRounds(std::unique_ptr<Solver<float>>&, Problem<float>&, const Method&,
                             const Limits&, const IterationCallback&, const std::stop_token&);
template Outcome driveRounds(std::unique_ptr<Solver<double>>&, Problem<double>&, const Method&,
                             const Limits&, const IterationCallback&, const std::stop_token&);

}  // namespace proxlens
