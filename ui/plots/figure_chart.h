#pragma once

#include "core/experiments/report_files.h"
#include "ui/plots/figure_file.h"

namespace proxlens::ui {

// An experiment's figure, with a colour for each method.
Chart chartOf(const Figure& figure);

// Draws that chart in each format.
FigureRenderer figureRenderer(const FigureStyle& style, const std::vector<FigureFormat>& formats);

}  // namespace proxlens::ui
