#pragma once

#include <cstdint>

#include "core/recipe/recipe.h"

namespace proxlens {

struct FlawKind;

// `inspect`, with a switch for each kind of flaw, and `ignore`.
const Catalogue& flawCatalogue();

// Whether the noise model or the weight is left to ProxLens. Only then does it handle a flaw
// unasked, so that settings which are given in full always give the same pixels.
bool isLeftOpen(const Recipe& recipe);

bool inspects(const Recipe& recipe);

enum class Switch : std::uint8_t { automatic, yes, no };
Switch switchFor(const Recipe& recipe, const FlawKind& flaw);
inline bool isOn(const Recipe& recipe, const FlawKind& flaw) {
  return switchFor(recipe, flaw) == Switch::yes;
}

// Whether a flaw of this kind that is found would be handled.
bool handles(const Recipe& request, const FlawKind& flaw);

// The recipe with those of its switches on that `resolved` has turned on.
Recipe withFlawsOf(const Recipe& resolved, Recipe recipe);

// The recipe with the remedies that `resolved` took for what it leaves on auto.
Recipe withRemediesOf(const Recipe& resolved, Recipe recipe);

}  // namespace proxlens
