#pragma once

#include "core/base/function_ref.h"
#include "core/base/random.h"
#include "core/model/smooth_term.h"
#include "core/operators/linear_operator.h"

namespace proxlens::test {

Array<double> randomArray(const Shape& shape, Random& random, double low = -1, double high = 1);

// A small shape whose axes may be odd, prime or one pixel long, flat or deep, of 1 to 3 channels.
Shape randomShape(Random& random);

// The greatest difference between two arrays; infinite where their shapes differ or one has NaN.
double greatestDifference(const Array<double>& first, const Array<double>& second);

// |⟨Hx, y⟩ − ⟨x, Hᵀy⟩| / (‖Hx‖‖y‖), for random x and y.
double adjointError(LinearOperator<double>& map, Random& random);

// The error of ⟨∇f(x), d⟩ against a central difference along a random d, over ‖∇f‖.
double gradientError(SmoothTerm<double>& term, const Array<double>& x, Random& random);

// Calls `check` once for each vector target that this CPU can run.
void forEachVectorTarget(FunctionRef<void()> check);

}  // namespace proxlens::test
