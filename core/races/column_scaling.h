#pragma once

#include <optional>

#include "core/races/racing.h"

namespace proxlens {

// Where the columns of A differ much in size, as with regressors in different units, a method
// without a metric seems to settle far above F*. This is FISTA with restarts, in the metric that
// evens the columns out. Nothing where they are even, or the problem is not of least squares.
std::optional<ForeignMethod> methodOnScaledColumns(const PosedProblem& problem);

}  // namespace proxlens
