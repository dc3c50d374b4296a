#pragma once

#include "core/base/function_ref.h"
#include "core/check/examination.h"
#include "core/restore/choose/choose.h"
#include "core/restore/solve.h"

namespace proxlens {

// How a picture in memory, or one in tiles, is planned and solved.
struct Attempts {
  // With this blur in place of the request's, where it is not null.
  FunctionRef<Planned(const ChosenBlur* blur)> choose;
  FunctionRef<Result(Planned planned, Examination& examination)> solve;
};

// Solves one plan after another, until a result passes its checks. A pattern of noise gets a
// greater weight. Any other failure gets a narrower blur, and in the end none, which leaves the
// picture as it was. Only what the request left open is changed: otherwise the result is returned
// with a warning that names the likely cause. A run that is stopped is not checked.
Result firstThatPasses(const Attempts& attempts, Observer& observer);

}  // namespace proxlens
