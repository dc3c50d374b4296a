#pragma once

#include <memory>

#include "core/metrics/quality.h"
#include "core/workflow/study/study.h"

namespace proxlens {

constexpr int raceIterations = 200;

struct RaceRequest {
  std::vector<Choice> methods;
  // Also make a run ten times as long, in double precision, to find F*.
  bool reference = false;
  std::optional<Region> region;
};

struct Standings {
  // In the order of the methods. One that a stop kept from starting has an empty trace.
  std::vector<std::shared_ptr<const Result>> results;
  std::vector<Quality> qualities;  // Of each result; empty without a truth.
  std::vector<double> minima;      // F* of each part.
  bool fromReference = false;      // Otherwise F* is the best value that a method reached.
  Report report;                   // Of the model that all share.

  double minimum() const;
  // The work until the relative gap fell to `gap`, summed over the parts; nothing if it never did.
  std::optional<Record> reaching(std::size_t method, double gap) const;
};

// The recipe with its autos narrowed to a noise and a prior that all the methods take; nothing
// where there are none.
std::optional<Recipe> commonModel(const Recipe& recipe, const std::vector<Choice>& methods);

// Runs each method on one objective from one start: for the recipe's iterations or else
// `raceIterations`, and with no tolerance unless the recipe has one. The methods advance together,
// but take turns on a single core, so that their times compare however many they are.
// Throws InputError before any solving.
Standings race(const Inputs& inputs, const Recipe& recipe, const RaceRequest& request,
               StudyObserver& observer, const std::stop_token& stop = {});

}  // namespace proxlens
