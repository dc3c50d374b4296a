#pragma once

#include <optional>
#include <stop_token>

#include "core/restore/choose/choose.h"
#include "core/restore/region.h"
#include "core/restore/restore.h"

namespace proxlens {

// Follows the runs of a sweep or a race. Calls may come from any thread, but never two at once.
class StudyObserver : public Observer {
 public:
  // The autos are settled, and the runs of a race are about to begin.
  virtual void planned(const std::vector<Recipe>& /*recipes*/) {}

  int currentRun = 0;  // The one that `iterated` speaks of.
};

// What the runs of a sweep or a race share: one plan, made as for a restoration, and the
// pictures, both cut to the given region or else to the recipe's. It borrows from the inputs.
class Study {
 public:
  // Throws InputError.
  Study(const Inputs& inputs, const Recipe& recipe, const std::optional<Region>& region,
        Observer& observer, const std::stop_token& stop);
  Study(const Study&) = delete;
  Study& operator=(const Study&) = delete;

  const Plan& plan() const { return planned_.plan; }
  // With other values, none of which is on auto.
  Plan planFor(Recipe recipe) const;
  const Report& report() const { return planned_.report; }
  const Inputs& inputs() const { return inputs_; }

 private:
  Planned planned_;
  Inputs inputs_;
  Values start_;
  Values mask_;
  std::optional<CutInputs> cut_;
};

}  // namespace proxlens
