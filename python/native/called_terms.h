#pragma once

#include "core/races/posed_problem.h"
#include "python/native/bindings.h"

// Problems whose parts are Python's functions. Each of those checks its own result.

namespace proxlens::python {

OperatorMaker calledOperator(const Held& forward, const Held& adjoint, const Shape& unknown,
                             Index rows);

struct CompositeFunctions {
  Held smooth;
  Held gradient;
  Held nonsmooth;  // This and `prox` are null where there is no g.
  Held prox;
  std::optional<double> lipschitz;
};

PosedProblem poseComposite(const CompositeFunctions& functions, Array<double> start);

}  // namespace proxlens::python
