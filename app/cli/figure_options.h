#pragma once

#include "app/cli/command.h"
#include "ui/plots/figure_file.h"

namespace proxlens::cli {

struct FigureOptions {
  ui::FigureStyle style;
  std::vector<ui::FigureFormat> formats;
};

// --format, --size and --font.
std::vector<Option> figureOptions();
// Throws InputError.
FigureOptions figureOptionsFrom(const Arguments& arguments);
// Where the font is not installed, says which one stands in. It needs a QApplication.
std::vector<std::string> fontWarnings(const ui::FigureStyle& style);

}  // namespace proxlens::cli
