#pragma once

#include <QSize>

#include "ui/plots/chart.h"

class QCustomPlot;

namespace proxlens::ui {

// Replaces all that the plot holds with the chart, laid out for this size. The cursor is a vertical
// line at that x.
void drawChart(QCustomPlot& plot, const Chart& chart, QSize size, std::optional<double> cursor);

}  // namespace proxlens::ui
