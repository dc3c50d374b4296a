#pragma once

#include "app/cli/command.h"
#include "core/recipe/recipe.h"

namespace proxlens::cli {

// --problem, --matrix and their companions.
std::vector<Option> problemOptions();

// `race` on anything but a single picture. The recipe is for any pictures among the problems.
ExitCode raceOnProblems(const Arguments& arguments, const std::vector<Choice>& methods,
                        const Recipe& recipe);

}  // namespace proxlens::cli
