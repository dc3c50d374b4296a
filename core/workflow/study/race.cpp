#include "core/workflow/study/race.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <future>
#include <mutex>
#include <set>

#include "core/array/parallel.h"
#include "core/base/error.h"
#include "core/base/platform.h"
#include "core/model/catalogue.h"
#include "core/model/priors/prior_kind.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/solvers/catalogue.h"
#include "core/workflow/stopped_run.h"
#include "core/workflow/study/reference.h"

namespace proxlens {
namespace {

using Clock = std::chrono::steady_clock;

// Long enough that the time to refill the caches after a switch is negligible.
constexpr std::chrono::milliseconds turnLength{40};
// A generous figure for one run in double precision.
constexpr Index bytesPerValue = 200;

// The right to run. It goes to the waiting runner that has had the least time.
class TurnLock {
 public:
  // A runner that is `holding` it joins the queue before letting go, so it may get it back at once.
  void take(double seconds, int runner, bool holding = false) {
    std::unique_lock lock(mutex_);
    const auto place = waiting_.emplace(seconds, runner).first;
    if (holding) {
      held_ = false;
      changed_.notify_all();
    }
    changed_.wait(lock, [&] { return !held_ && waiting_.begin() == place; });
    waiting_.erase(place);
    held_ = true;
  }

  void release() {
    const std::scoped_lock lock(mutex_);
    held_ = false;
    changed_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::set<std::pair<double, int>> waiting_;
  bool held_ = false;
};

// Holds the turn lock, and offers it to the other runners after each `turnLength`. It waits between
// iterations, which is off the solver's clock.
class Runner final : public RunForwarder {
 public:
  Runner(StudyObserver& observer, int index, TurnLock& turnLock)
      : RunForwarder(observer, index), index_(index), turnLock_(turnLock) {
    turnLock_.take(0, index_);
    began_ = Clock::now();
  }
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  ~Runner() override { turnLock_.release(); }

  void iterated(const TraceRow& row, const Iterate& iterate) override {
    RunForwarder::iterated(row, iterate);
    const std::chrono::duration<double> turn = Clock::now() - began_;
    if (turn < turnLength) return;
    turnLock_.take(used_ += turn.count(), index_, true);
    began_ = Clock::now();
  }

 private:
  int index_;
  TurnLock& turnLock_;
  double used_ = 0;
  Clock::time_point began_;
};

std::vector<std::shared_ptr<const Result>> runInTurns(const Study& study,
                                                      const std::vector<Recipe>& recipes,
                                                      StudyObserver& observer,
                                                      const std::stop_token& stop) {
  const Inputs& inputs = study.inputs();
  const int count = static_cast<int>(recipes.size());
  std::vector<std::shared_ptr<const Result>> results(count);
  TurnLock turnLock;
  std::atomic<int> next = 0;
  const auto lane = [&] {
    for (int index = next++; index < count; index = next++) {
      Runner runner(observer, index, turnLock);
      runOnOneThread([&] {
        results[index] =
            std::make_shared<Result>(solve(inputs, study.planFor(recipes[index]), runner, stop));
      });
    }
  };
  // Only as many methods run at once as fit in memory; the rest wait.
  const Index fitting = platform::availableMemory() / (bytesPerValue * inputs.data->pixels.size());
  std::vector<std::future<void>> lanes(std::clamp<Index>(fitting, 1, count));
  for (std::future<void>& future : lanes) future = std::async(std::launch::async, lane);
  for (std::future<void>& future : lanes) future.get();
  return results;
}

Recipe modelToRace(const Recipe& recipe, const std::vector<Choice>& methods) {
  if (methods.empty()) throw InputError("A race needs at least one method.");
  std::optional<Recipe> model = commonModel(recipe, methods);
  if (!model) {
    Recipe alone = recipe;
    for (const Choice& method : methods) {
      alone.method = method;
      checkRecipe(alone);
    }
    throw InputError(
        "No one noise and prior suit all these methods, and a race needs one objective. Race them "
        "in separate groups.");
  }
  model->iterations = recipe.iterations.value_or(raceIterations);
  model->tolerance = recipe.tolerance.value_or(0);
  return withoutLearnedAuto(*model);
}

}  // namespace

bool Standings::empty() const {
  return std::ranges::all_of(
      results, [](const auto& result) { return result->trace.empty() || stoppedAtStart(*result); });
}

GapScale Standings::gaps() const {
  std::vector<std::span<const TraceRow>> traces;
  traces.reserve(results.size());
  for (const auto& result : results) traces.emplace_back(result->trace);
  return {results.at(0)->recipe, traces, reference};
}

std::optional<Recipe> commonModel(const Recipe& recipe, const std::vector<Choice>& methods) {
  const auto narrowed = [&](const Choice& noise, const std::string& prior) {
    Recipe model = recipe;
    for (ChannelRecipe& channel : model.channels) {
      if (channel.noise.name() == "auto") channel.noise = noise;
      if (channel.prior.name() == "auto") channel.prior = Choice::parse(prior, priorCatalogue());
    }
    model.method = Recipe().method;
    return model;
  };
  const auto suitsAll = [&](const Choice& noise, const PriorKind* prior) {
    Recipe model = narrowed(noise, prior->entry.name);
    return std::ranges::none_of(methods, [&](const Choice& method) {
      model.method = method;
      return unsuitable(model).has_value();
    });
  };
  const auto groups = automaticPriors();
  for (const auto& group : groups) {
    for (const PriorKind* prior : group) {
      const bool gaussian = suitsAll(automaticGaussian(), prior);
      const bool photons = suitsAll(automaticPhotons(), prior);
      if (!gaussian && !photons) continue;
      const Choice noise = gaussian ? automaticGaussian() : automaticPhotons();
      // The prior may stay on auto where all that it would try suit every method.
      const bool staysOpen =
          &group == &groups.front() && std::ranges::all_of(group, [&](const PriorKind* other) {
            return suitsAll(noise, other);
          });
      return narrowed(gaussian && photons ? Recipe().channels[0].noise : noise,
                      staysOpen ? "auto" : prior->entry.name);
    }
  }
  return std::nullopt;
}

Recipe racerRequest(Recipe asked, const Recipe& raced) {
  const bool open = isLeftOpen(asked);
  asked.channels.resize(std::max(asked.channels.size(), raced.channels.size()),
                        ChannelRecipe(asked.channels[0]));
  for (std::size_t i = 0; i < asked.channels.size(); ++i) {
    asked.channels[i].noise = raced.channel(i).noise;
    asked.channels[i].prior = raced.channel(i).prior;
  }
  asked.method = raced.method;
  asked.iterations = raced.iterations;
  asked.tolerance = raced.tolerance;
  asked.seconds = raced.seconds;
  return open ? withRemediesOf(raced, asked) : asked;
}

MethodRace::MethodRace(const Inputs& inputs, const Recipe& recipe, const RaceRequest& request,
                       StudyObserver& observer, const std::stop_token& stop)
    : study_(inputs, modelToRace(recipe, request.methods), request.region, observer, stop),
      recipes_(request.methods.size(), study_.plan().recipe) {
  for (std::size_t i = 0; i < recipes_.size(); ++i) {
    if (request.methods[i].name() != "auto") recipes_[i].method = request.methods[i];
    checkRecipe(recipes_[i]);
  }
}

Standings MethodRace::run(StudyObserver& observer, const std::stop_token& stop) const {
  if (!stop.stop_requested()) observer.planned(recipes_);
  Standings standings{.results = runInTurns(study_, recipes_, observer, stop),
                      .report = study_.report()};
  for (const auto& result : standings.results) {
    standings.report.warn(result->report.warnings);
    if (const Image* truth = study_.inputs().truth) {
      standings.qualities.push_back(measureQuality(result->image, *truth));
    }
  }
  return standings;
}

MinimumEstimates MethodRace::reference(StudyObserver& observer, const std::stop_token& stop) const {
  return findMinima(study_.inputs(), study_.planFor(recipes_[0]), observer, stop);
}

}  // namespace proxlens
