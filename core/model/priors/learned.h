#pragma once

#include <optional>
#include <string>

#include "core/parameters/choice.h"

namespace proxlens {

// What to tell the user where a prior names other weights than those that ship, and are used.
std::optional<std::string> otherWeightsWarning(const Choice& prior);

}  // namespace proxlens
