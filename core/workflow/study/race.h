#pragma once

#include <memory>

#include "core/metrics/quality.h"
#include "core/workflow/study/reference.h"

namespace proxlens {

constexpr int raceIterations = 200;

struct RaceRequest {
  std::vector<Choice> methods;
  std::optional<Region> region;
};

struct Standings {
  // In the order of the methods. One that a stop kept from starting has an empty trace.
  std::vector<std::shared_ptr<const Result>> results;
  std::vector<Quality> qualities;  // Of each result; empty without a truth.
  MinimumEstimates reference;      // Empty without a reference run.
  Report report;                   // Of the model that all share.

  bool empty() const;  // It was stopped before any method had iterated.
  GapScale gaps() const;
};

// The recipe with its autos narrowed to a noise and a prior that all the methods take; nothing
// where there are none.
std::optional<Recipe> commonModel(const Recipe& recipe, const std::vector<Choice>& methods);

// Several methods on one objective from one start: for the recipe's iterations or else
// `raceIterations`, and with no tolerance unless the recipe has one. It borrows from the inputs.
class MethodRace {
 public:
  // Settles the autos. Throws InputError.
  MethodRace(const Inputs& inputs, const Recipe& recipe, const RaceRequest& request,
             StudyObserver& observer, const std::stop_token& stop = {});

  // The methods advance together, but take turns on a single core, so that their times compare
  // however many they are.
  Standings run(StudyObserver& observer, const std::stop_token& stop = {}) const;
  // F* from a long run, as `findMinima` makes it.
  MinimumEstimates reference(Observer& observer, const std::stop_token& stop = {},
                             PartPictures* minimisers = nullptr) const;
  // A racer's trace with the gradient mapping and, where there are minimisers, the distance to
  // them. It repeats the run, so that these do not disturb its times.
  std::vector<TraceRow> measured(const Result& racer, const PartPictures& minimisers,
                                 const std::stop_token& stop = {}) const;

 private:
  Study study_;
  std::vector<Recipe> recipes_;
};

// The request that repeats one run of a race: the race's objective, with that run's method and
// limits. All else stays as it was asked, so that nothing that was chosen binds a later change.
Recipe racerRequest(Recipe asked, const Recipe& raced);

}  // namespace proxlens
