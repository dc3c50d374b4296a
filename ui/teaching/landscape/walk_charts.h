#pragma once

#include <QString>

#include "ui/plots/chart.h"
#include "ui/teaching/landscape/landscape_view.h"

// Walks as numbers and curves.

namespace proxlens::ui {

// The numbers of one iteration, on one line.
QString numbersOf(const Footstep& footstep);
// The iteration at which it arrives, or why it does not within so many.
QString outcomeOf(const Walk& walk, const std::vector<Footstep>& minimisers, int iterations);

// F − F* along each trail up to the iteration `last`, and then any bounds that the trails have.
Chart gapChart(const std::vector<Trail>& trails, const std::vector<Footstep>& minimisers, int last);

}  // namespace proxlens::ui
