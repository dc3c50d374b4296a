#pragma once

#include <optional>
#include <variant>

#include "core/model/description.h"
#include "core/model/model.h"
#include "core/model/prior_in_rounds.h"
#include "core/model/proximal_term.h"
#include "core/model/smooth_prior.h"
#include "core/parameters/registry.h"

namespace proxlens {

// A prior R with a gradient joins f as ρR.
using SmoothForm = Factory<SmoothPrior, const Prior&, const Grid&>;
// Any other joins g, as ρR under the constraint.
using ProximalForm = Factory<ProximalTerm, const Prior&, const Grid&, const Constraint&>;
// One that changes from round to round joins f too.
using RoundsForm = Factory<PriorInRounds, const Model&, const Grid&>;

// What `weight=auto` needs beyond the prior itself. scripts/refit fits the numbers.
struct WeightHints {
  double usualSize = 1;    // Of R at a pixel, over that of |∇x|. It sets the first guess.
  double deltaFactor = 1;  // Its δ over that of a prior on |∇x|.
  // The evidence rule (MacKay, Neural Computation 4, 1992) holds where the penalty is this times
  // the degrees of freedom. In theory it is 1/degree. Without it, cross-validation decides alone.
  std::optional<double> penaltyPerFreedom;
  std::string triedAs;  // Another prior that wants the same weight, and is quicker to solve.
};

// All that the program knows about a prior.
struct PriorKind {
  Entry entry;  // With weightParameter(), and deltaParameter() if it has a δ.
  Required<std::string(const Choice&)> formula;  // R(x) in plain text.
  std::variant<SmoothForm, ProximalForm, RoundsForm> form;
  Capabilities offers;  // Beyond what follows from its form. A method may require some.

  // R(cx) = c^degree R(x), where δ and white are scaled by c too. No other parameter is a level.
  Required<int> degree;
  // Of the derivatives in R. It tells how the weight changes with the size of the pixels.
  Required<int(const Prior&)> derivativeOrder;
  Required<int> reach;  // The pixels by which tiles must overlap, beyond what the blur needs.
  Required<int> arraysPerAxis;  // Picture-sized arrays for each axis, beyond the usual two.
  // For a prior that is not shift-invariant: R is unchanged by shifts that are multiples of this.
  Index (*period)(const Prior&) = nullptr;
  // Memory that it needs for a picture of this shape, beyond arrays of that size.
  double (*workingBytes)(const Shape&) = nullptr;

  WeightHints hints;
  // `auto` tries the priors of the lowest rank that suit the method, and never one with no rank.
  std::optional<int> automaticRank;
};

Capabilities capabilitiesOf(const PriorKind& kind);

// Anything more must be added before the first thread is started.
Registry<PriorKind>& priors();

// The priors that `auto` may take, in groups of equal rank, the lowest first.
std::vector<std::vector<const PriorKind*>> automaticPriors();

}  // namespace proxlens
