#pragma once

#include "core/experiments/experiment.h"
#include "core/races/posed_problem.h"

// The problems of the papers' experiments, for any method to race on.

namespace proxlens {

// Each as a choice of the experiments' catalogue: "sfbem-sensing", "sfbem-deblur:problem=micro".
std::vector<std::string> testProblemNames();

// The one problem that the text names, or all of its experiment's. Throws InputError.
std::vector<Choice> testProblemsNamed(std::string_view text);

// With the settings' size, images and seed. Throws InputError for a parameter that does not bear on
// the problem.
PosedProblem poseTestProblem(const Choice& problem, ExperimentSettings settings);

}  // namespace proxlens
