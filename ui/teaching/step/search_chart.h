#pragma once

#include "core/restore/observer.h"
#include "core/solvers/method.h"
#include "ui/plots/chart.h"

namespace proxlens::ui {

// One line search as a textbook draws it: the objective along the ray, what the test compares it
// with, and the trials. `earlier` has F at the iterates before the step, the latest last.
Chart searchChart(const Method& method, const StepDetail& detail,
                  const std::vector<double>& earlier);

}  // namespace proxlens::ui
