#pragma once

#include <optional>
#include <string>

#include "core/parameters/choice.h"

namespace proxlens {

// What to tell the user where a prior names other weights than those that ship, and are used.
std::optional<std::string> otherWeightsWarning(const Choice& prior);

// How many rounds a run under this prior has; 1 where it has none.
int roundsOf(const Choice& prior);

}  // namespace proxlens
