#pragma once

#include <string>

#include "core/experiments/report.h"
#include "ui/plots/chart.h"

namespace proxlens::ui {

// An experiment's figure, with a colour for each method.
Chart chartOf(const Figure& figure);

// The bytes of a PNG file of that chart. It needs a QApplication, which may be offscreen.
std::string figurePng(const Figure& figure);

}  // namespace proxlens::ui
