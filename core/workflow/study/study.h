#pragma once

#include <optional>
#include <stop_token>

#include "core/restore/choose/choose.h"
#include "core/restore/region.h"
#include "core/restore/restore.h"

namespace proxlens {

// Follows the runs of a sweep or a race. Calls may come from any thread, but never two at once.
class StudyObserver {
 public:
  virtual ~StudyObserver() = default;

  virtual void preparing(std::string_view /*stage*/, double /*fraction*/) {}
  // The autos are settled, and the runs of a race are about to begin.
  virtual void planned(const std::vector<Recipe>& /*recipes*/) {}
  virtual void iterated(int /*run*/, const TraceRow& /*row*/, const Iterate& /*iterate*/) {}
  virtual bool wantsResidual() const { return false; }
  virtual bool wantsSsim(int /*iteration*/) const { return false; }
};

// Tells a study's observer of one run.
class RunForwarder : public Observer {
 public:
  RunForwarder(StudyObserver& observer, int run) : observer_(observer), run_(run) {}

  void preparing(std::string_view stage, double fraction) override {
    observer_.preparing(stage, fraction);
  }
  void iterated(const TraceRow& row, const Iterate& iterate) override {
    observer_.iterated(run_, row, iterate);
  }
  bool wantsResidual() const override { return observer_.wantsResidual(); }
  bool wantsSsim(int iteration) const override { return observer_.wantsSsim(iteration); }

 private:
  StudyObserver& observer_;
  int run_;
};

// What the runs of a sweep or a race share: one plan, made as for a restoration, and the
// pictures, both cut to the given region or else to the recipe's. It borrows from the inputs.
class Study {
 public:
  // Throws InputError.
  Study(const Inputs& inputs, const Recipe& recipe, const std::optional<Region>& region,
        StudyObserver& observer, const std::stop_token& stop);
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
