#pragma once

#include <cstdint>
#include <functional>
#include <stop_token>

#include "core/model/problem.h"
#include "core/races/dense_operator.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/inputs.h"
#include "core/restore/observer.h"

namespace proxlens {

// One objective and a start, from any source, for any method to be run on. It owns all that it
// needs.
struct PosedProblem {
  std::string name;
  std::optional<std::uint64_t> seed;  // Of its random draws, where it has any.
  // Called for each run: an inexact step keeps a warm start, which the next method must not get.
  std::function<Problem<double>()> make;
  std::function<Problem<float>()> makeSingle;  // Null where it has only double precision.
  Array<double> start;
  Capabilities offers;
  // The run that finds F*, where its source knows a better one than `auto`.
  std::string referenceMethod;
  int referenceIterations = 0;
  // Where x stands for a picture: that picture, in its file's units.
  std::function<Array<double>(const Array<double>&)> picture;
  std::vector<std::string> warnings;
};

// Completes a problem that has its `make` and its start: projects the start, and tells what it
// offers. Where its operator is no blur, L is found once, when it is first needed.
PosedProblem completed(PosedProblem problem, bool nonnegativeOperator);

// From the settings noise, prior, constraint and boundary, for an operator that is no blur. Without
// them it is least squares. Nothing may be on auto, since there is no picture to choose from.
// Throws InputError.
Model linearModel(const std::vector<Setting>& settings);

using OperatorMaker = std::function<std::unique_ptr<LinearOperator<double>>()>;

// The model's data term of Ax against b. It starts from 0, or under Poisson noise from the flat x
// that has the data's sum. Both throw InputError for sizes that disagree and values that are not
// finite; the first also for an adjoint that is not one.
PosedProblem poseLinear(const OperatorMaker& maker, Array<double> data, const Model& model,
                        bool nonnegativeOperator);
PosedProblem poseMatrix(const Matrix& matrix, const Shape& unknown, Array<double> data,
                        const Model& model);

// The objective that `restore` would minimise for a picture of one part, with its autos settled,
// and no learned prior. Throws InputError.
PosedProblem poseDeblurring(Inputs inputs, const Recipe& request, Observer& observer,
                            const std::stop_token& stop = {});

}  // namespace proxlens
