#pragma once

#include "ui/plots/chart.h"

class QCustomPlot;

namespace proxlens::ui {

// Adds the curves, and their entries in the legend. The axes must be fitted. Lines of one colour
// differ in their dashes. On paper all do, and in their marks, so that they need no colour.
void addCurves(QCustomPlot& plot, const Chart& chart);

}  // namespace proxlens::ui
