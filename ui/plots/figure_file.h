#pragma once

#include <QImage>
#include <QSizeF>
#include <map>
#include <string>

#include "ui/plots/chart.h"

// Charts for print. All need a QApplication, which may be offscreen.

namespace proxlens::ui {

enum class FigureFormat { png, pdf, svg };

using AxisRange = std::optional<std::pair<double, double>>;

struct FigureStyle {
  QSizeF inches{7.5, 5};
  QString family;  // Empty for the application's.
  double points = 10;
  AxisRange x;
  AxisRange y;
  std::map<QString, QString> names;  // For the legend, by the curves' own.
};

// From what the user typed. Each throws InputError.
FigureFormat parseFigureFormat(std::string_view text);  // "pdf" or ".pdf".
QSizeF parseFigureSize(std::string_view text);          // "8.5x6cm", "85x60mm" or "3.4x2.4in".
void setFigureFont(FigureStyle& style, std::string_view text);  // "Times,9", "Times" or "9".
AxisRange parseAxisRange(std::string_view text);                // "1e-8:1", or nothing.

std::string suffixOf(FigureFormat format);

// Black on white whatever the theme, with a legend. Throws InputError where a logarithmic axis
// cannot have its range.
std::string figureBytes(const Chart& chart, const FigureStyle& style, FigureFormat format);
QImage figureImage(const Chart& chart, const FigureStyle& style);

}  // namespace proxlens::ui
