#pragma once

#include "core/workflow/study/sweep.h"
#include "ui/plots/chart.h"
#include "ui/plots/contact_sheet.h"

// A sweep as charts and tiles, for the window and for the command line's files.

namespace proxlens::ui {

enum class SweepPlot { psnr, lCurve, discrepancy, heatMap };

QString title(SweepPlot plot);
// "Weight", "Blur: Width".
QString settingTitle(const Recipe& recipe, std::string_view key);

// A plot that the sweep cannot give has no curves, and a message that says why.
Chart sweepChart(const Sweep& sweep, SweepPlot plot, std::optional<int> selected = {});
// Where a cell lies in that chart; NaN where it does not.
QPointF cellPlace(const Sweep& sweep, SweepPlot plot, int cell);

// One for each planned cell, with the pictures of those that are done.
std::vector<Tile> sweepTiles(const Sweep& sweep, const std::vector<QImage>& pictures);
// For ContactSheet::setTiles.
int sweepColumns(const Sweep& sweep);

}  // namespace proxlens::ui
