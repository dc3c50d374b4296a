#pragma once

#include <optional>
#include <string>

#include "core/base/reason.h"
#include "core/model/model.h"
#include "core/parameters/choice.h"
#include "core/solvers/limits.h"
#include "core/solvers/method.h"

namespace proxlens {

// Every method, beginning with `auto` and ending with `custom`, whose parameters metric,
// steplength, search and inertia build one from parts.
const Catalogue& methodCatalogue();

// The loop and rules of any choice but `auto`. Throws InputError where its parameters conflict.
Method toMethod(const Choice& choice);

// For a method whose name stands for a model too: what `--prior auto` then has to offer.
std::optional<Capability> impliedPrior(const Choice& choice);

// The preset made of the same kinds of parts as a `custom` choice; null for a mix that has no
// published guarantee.
const Entry* matchingPreset(const Choice& custom);

// Why the method does not suit the model, as a sentence; nothing where it does. Only the kinds in
// the model matter, and its lower bound.
std::optional<std::string> unsuitable(const Choice& method, const Model& model);

// Throws InputError with that reason and the names of the methods that do suit.
void requireSuitable(const Choice& method, const Model& model);

// The same two for a problem that is no deblurring, and offers this.
std::optional<std::string> unsuitable(const Choice& method, Capabilities offered);
void requireSuitable(const Choice& method, Capabilities offered);
// Throws InputError where no method can solve the model.
void requireSolvable(const Model& model);

// What `auto` picks for the model.
Reasoned<Choice> automaticMethod(const Model& model);
Reasoned<Choice> automaticMethod(Capabilities offered);

// The limits of a run that was given none. Without a prior, stopping early is all that holds the
// noise back, so the run is short.
Reasoned<int> defaultIterations(const Model& model, const Method& method);
// For a solve of this many values.
Reasoned<double> defaultTolerance(const Method& method, Index values);
// For each round of a prior that has them.
Reasoned<double> toleranceOfRounds(const Method& method, Index values);

}  // namespace proxlens
