#pragma once

#include "ui/plots/chart.h"

class QCPAxis;
class QFont;

// The axes of a chart on a QCustomPlot: their ranges, ticks and look.

namespace proxlens::ui {

// Whether a value has a place on the axis.
bool showable(double value, const Axis& axis);

void styleAxis(QCPAxis& target, const QString& label, const QFont& font);
// Gives it the scale of the chart's axis of that direction, a range that holds the curves, and
// about this many ticks.
void fitAxis(QCPAxis& target, const Chart& chart, int ticks);
// Frees a band of this share of the plot above the curves.
void addHeadroom(QCPAxis& axis, double share);
// Where a value lies along an axis, from 0 to 1, and back.
double fractionAlong(const QCPAxis& axis, double value);
double valueAlong(const QCPAxis& axis, double fraction);

}  // namespace proxlens::ui
