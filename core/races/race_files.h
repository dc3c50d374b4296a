#pragma once

#include <filesystem>

#include "core/races/posed_problem.h"
#include "core/races/race_set.h"

namespace proxlens {

// A saved race or a CSV trace. Throws InputError.
RaceSet readRaces(const std::filesystem::path& path);
// Whether it is one of those, by its suffix .csv or by its contents.
bool isRaceFile(const std::filesystem::path& path);

// A and b from NPY, text tables or any picture format. Without a file for b, they are the variables
// A and b of a MATLAB file. Throws InputError.
PosedProblem poseFiles(const std::filesystem::path& matrix, const std::filesystem::path& data,
                       const Model& model);

}  // namespace proxlens
