#include "core/workflow/study/race.h"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <future>
#include <map>
#include <mutex>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/base/error.h"
#include "core/base/platform.h"
#include "core/model/catalogue.h"
#include "core/model/priors/prior_kind.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

using Clock = std::chrono::steady_clock;

// Long enough that the time to refill the caches after a switch is negligible.
constexpr std::chrono::milliseconds turnLength{40};
// A generous figure for one run in double precision.
constexpr Index bytesPerValue = 200;

// The right to run goes to the run that has had the least time, among the first few that are left.
struct Turns {
  Index atOnce = 1;
  std::map<int, double> seconds;
  std::mutex mutex;
  std::condition_variable changed;

  int next() const {
    const auto end = std::next(seconds.begin(), std::min(atOnce, std::ssize(seconds)));
    return std::ranges::min_element(seconds.begin(), end, {}, [](auto run) { return run.second; })
        ->first;
  }
};

// Holds the mutex of the turns, and offers it to the other runners after each `turnLength`. It
// waits between iterations, which is off the solver's clock.
class Runner final : public Observer {
 public:
  Runner(StudyObserver& observer, int index, Turns& turns)
      : observer_(observer), run_(index), turns_(turns), lock_(turns.mutex) {
    awaitTurn();
  }
  ~Runner() override {
    turns_.seconds.erase(run_);
    turns_.changed.notify_all();
  }

  void iterated(const TraceRow& row, const Iterate& iterate) override {
    observer_.currentRun = run_;
    observer_.iterated(row, iterate);
    const std::chrono::duration<double> turn = Clock::now() - began_;
    if (turn < turnLength) return;
    turns_.seconds[run_] += turn.count();
    turns_.changed.notify_all();
    awaitTurn();
  }
  bool wantsResidual() const override { return observer_.wantsResidual(); }
  bool wantsSsim(int iteration) const override { return observer_.wantsSsim(iteration); }

 private:
  void awaitTurn() {
    turns_.changed.wait(lock_, [this] { return turns_.next() == run_; });
    began_ = Clock::now();
  }

  StudyObserver& observer_;
  int run_;
  Turns& turns_;
  std::unique_lock<std::mutex> lock_;
  Clock::time_point began_;
};

class Measurer final : public Observer {
 public:
  Measurer(std::vector<TraceRow>& rows, const PartPictures& minimisers, const Region& frame)
      : rows_(rows), minimisers_(minimisers), frame_(frame) {}

  void iterated(const TraceRow& again, const Iterate& iterate) override {
    const auto place = [](const TraceRow& row) {
      return std::pair(row.part, row.record.iteration);
    };
    const auto row = std::ranges::lower_bound(rows_, place(again), {}, place);
    if (row == rows_.end() || place(*row) != place(again)) return;
    row->gradientMapping = iterate.gradientMappingNorm();
    if (!minimisers_.contains(again.part)) return;
    row->distance =
        std::sqrt(squaredDistance(iterate.pixels(frame_, 1), minimisers_.at(again.part)));
  }

 private:
  std::vector<TraceRow>& rows_;
  const PartPictures& minimisers_;
  Region frame_;
};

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
  return withOneObjective(*model);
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
  const Inputs& inputs = study_.inputs();
  // Only as many methods run at once as fit in memory; the rest wait.
  const Index fitting = platform::availableMemory() / (bytesPerValue * inputs.data->pixels.size());
  Turns turns{std::max<Index>(fitting, 1)};
  Standings standings{.report = study_.report()};
  standings.results.resize(recipes_.size());
  const auto race = [&](int index) {
    Runner runner(observer, index, turns);
    runOnOneThread([&] {
      standings.results[index] =
          std::make_shared<Result>(solve(inputs, study_.planFor(recipes_[index]), runner, stop));
    });
  };
  std::vector<std::future<void>> runs;
  std::unique_lock entering(turns.mutex);
  for (int index = 0; index < std::ssize(recipes_); ++index) {
    runs.push_back(std::async(std::launch::async, race, index));
    turns.seconds[index] = 0;
  }
  entering.unlock();
  for (std::future<void>& run : runs) run.get();
  for (const auto& result : standings.results) {
    standings.report.warn(result->report.warnings);
    if (inputs.truth != nullptr)
      standings.qualities.push_back(measureQuality(result->image, *inputs.truth));
  }
  return standings;
}

MinimumEstimates MethodRace::reference(Observer& observer, const std::stop_token& stop,
                                       PartPictures* minimisers) const {
  return findMinima(study_.inputs(), study_.planFor(recipes_[0]), observer, stop, {}, minimisers);
}

std::vector<TraceRow> MethodRace::measured(const Result& racer, const PartPictures& minimisers,
                                           const std::stop_token& stop) const {
  std::vector<TraceRow> rows = racer.trace;
  if (rows.empty() || stop.stop_requested()) return rows;
  Recipe recipe = racer.recipe;
  recipe.seconds = 0;
  recipe.iterations = std::min(*recipe.iterations, racer.total.iteration);
  Inputs inputs = study_.inputs();
  inputs.truth = nullptr;
  Measurer measurer(rows, minimisers, wholeRegion(inputs.data->shape()));
  if (hasOneObjective(recipe)) solve(inputs, study_.planFor(recipe), measurer, stop);
  return rows;
}

}  // namespace proxlens
