#pragma once

#include <string_view>

#include "core/recipe/recipe.h"

namespace proxlens {

// `inspect`, with a switch for each kind of flaw, and `ignore`.
const Catalogue& flawCatalogue();

// Whether the noise model or the weight is left to ProxLens. Only then does it handle a flaw
// unasked, so that settings which are given in full always give the same pixels.
bool isLeftOpen(const Recipe& recipe);

// "auto", "yes" or "no", for a key of `inspect`.
std::string_view switchFor(const Recipe& recipe, std::string_view flaw);

// The recipe with the remedies that `resolved` took for what it leaves on auto.
Recipe withRemediesOf(const Recipe& resolved, Recipe recipe);

}  // namespace proxlens
