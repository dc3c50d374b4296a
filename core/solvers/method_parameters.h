#pragma once

#include <vector>

#include "core/parameters/choice.h"
#include "core/solvers/presets.h"

namespace proxlens {

// The parameters that a preset's rules have, with its own values as the defaults.
std::vector<Parameter> parametersOf(const Preset& preset);

// The preset's method with the values of `choice`, whose entry has those parameters.
Method withParameters(const Preset& preset, const Choice& choice);

}  // namespace proxlens
