#pragma once

#include "core/parameters/choice.h"
#include "core/solvers/presets.h"

namespace proxlens {

// The entry `custom`: a method built from a metric, a steplength, a search and an inertia.
Entry customEntry();

// The method of a `custom` choice. Parts that match a preset take that preset's constants.
Method customMethod(const Choice& choice);

// The first preset made of the same kinds of parts, or null.
const Preset* presetWithPartsOf(const Choice& choice);

}  // namespace proxlens
