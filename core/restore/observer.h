#pragma once

#include <cmath>
#include <string_view>
#include <vector>

#include "core/image/image.h"
#include "core/model/blur.h"
#include "core/recipe/recipe.h"
#include "core/solvers/record.h"

namespace proxlens {

struct ChosenBlur;
struct Report;

// One row of a trace.
struct TraceRow {
  Record record;
  // Channels that stand alone and time points are solved in turn, each a part that counts its
  // iterations from 0.
  int part = 0;
  double residual = 0;  // Root mean square of Hx + b − z; NaN unless the observer asks for it.
  double psnr = 0;      // NaN without a truth.
  double relativeError = 0;
  double ssim = NAN;  // NaN without a truth, and unless the observer asks for it.
  // Only a race measures these two.
  double distance = NAN;         // ‖x − x*‖.
  double gradientMapping = NAN;  // ‖x − prox_g(x − ∇f(x))‖.
};

// The line from the origin y of a step through the iterate that its search accepted.
struct SearchRay {
  std::vector<double> steps;      // From 0 at y, in the units of Trial::step.
  std::vector<double> smooth;     // f at each.
  std::vector<double> objective;  // F at each; NaN beyond a bound.
  double slope = 0;               // Of f at y.
};

// What the last step looked like from inside, over the frame. Arrays a method lacks are empty.
struct StepDetail {
  std::vector<Trial> trials;
  Array<float> origin;  // Where ∇f was taken: the last iterate, or its extrapolation.
  Array<float> gradient;
  Array<float> metric;
  Array<float> active;  // 1 where the new iterate lies on a bound.
  SearchRay ray;        // Empty without trials.
};

// The current iterate of one part. Nothing is computed until asked for, and it is valid only
// during the call that hands it over.
class Iterate {
 public:
  virtual ~Iterate() = default;

  // The part's first channel on the channel axis of the image's array.
  virtual Index firstChannel() const = 0;
  // Every stride-th pixel in x and y of a region of the frame, in the file's units.
  virtual Array<float> pixels(const Region& region, int stride) const = 0;
  // Hx + b − z over the frame.
  virtual Array<float> residual() const = 0;
  virtual StepDetail detail() const = 0;
  virtual double gradientMappingNorm() const { return NAN; }
};

// Follows a restoration from the thread that runs it. Time spent here is not the solver's, so a
// call may block to pause the run.
class Observer {
 public:
  virtual ~Observer() = default;

  // Work before the solve, such as "Choosing the weight".
  virtual void preparing(std::string_view /*stage*/, double /*fraction*/) {}
  // The PSF as it stands: often during a blind estimate, and once when it is settled.
  virtual void psfChanged(const Blur& /*psf*/) {}
  // The PSF is settled, with the verdict of any search. It is not called after a stop.
  virtual void blurChosen(const ChosenBlur& /*blur*/) {}
  // Every auto has been resolved, and `parts` solves are about to begin.
  virtual void resolved(const Recipe& /*recipe*/, const Report& /*report*/, int /*parts*/) {}
  // The result has failed a check. All that was reported is void, and another plan follows.
  virtual void restarted() {}
  virtual void iterated(const TraceRow& /*row*/, const Iterate& /*iterate*/) {}

  // Asked before each step.
  virtual bool wantsTrials() const { return false; }
  virtual bool wantsResidual() const { return false; }
  // It costs about as much as an iteration. If the start gets it, so does the result's last row.
  virtual bool wantsSsim(int /*iteration*/) const { return false; }
};

}  // namespace proxlens
