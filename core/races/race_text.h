#pragma once

#include "core/races/race_set.h"

// Races as text: our own JSON, and traces in CSV from anywhere. docs/races.md describes both.

namespace proxlens {

constexpr int raceVersion = 1;

std::string toJson(const RaceSet& races);

// Whether a text that begins so is our JSON.
bool beginsRace(std::string_view start);

// Either kind, from decoded text. A trace that names no run gets `runName`. Throws InputError with
// the cause alone.
RaceSet parseRaces(std::string_view text, const std::string& runName);

}  // namespace proxlens
