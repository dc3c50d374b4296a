#pragma once

#include <QColor>
#include <QFont>
#include <QString>
#include <optional>
#include <vector>

namespace proxlens::ui {

struct Curve {
  enum class Style { line, dashed, dotted, points, linePoints };

  QString name;  // For the legend; a curve without one is left out of it.
  QColor colour;
  // Drawn in this order, so a curve may turn back. NaN leaves a gap, as does a value that a
  // logarithmic axis cannot show.
  std::vector<double> x;
  std::vector<double> y;
  Style style = Style::line;
  bool faint = false;  // Thinner and paler, behind the others.
  bool guide = false;  // The axes do not stretch to hold it.
  bool listed = true;  // Otherwise its name is only for reading values.
};

struct Marker {
  double x = 0;
  double y = 0;
  QString label;
  QColor colour;
};

// A thin upright line, and a name for the stretch that it begins.
struct Divider {
  double x = 0;
  QString label;
};

struct Axis {
  QString label;
  bool logarithmic = false;
  bool integer = false;  // Ticks on whole numbers only.
  // Where given, the ticks 0, 1, 2, ... carry these texts.
  std::vector<QString> names;
  std::optional<std::pair<double, double>> range;  // In place of one that fits the curves.
};

// Cell (column, row) is centred on x = column, y = row. Name the columns and rows through Axis.
struct HeatMap {
  int columns = 0;
  int rows = 0;
  std::vector<double> values;  // Row after row; NaN leaves a cell empty.
  QString label;
};

// A shaded strip along the bottom, below which no value is known. The axis ends soon under it.
struct Floor {
  double y = 0;
  QString label;
};

// All that a plot shows.
struct Chart {
  Axis x;
  Axis y;
  std::vector<Curve> curves;
  std::vector<Marker> markers;
  std::optional<HeatMap> heatMap;
  bool legend = false;
  QString message;  // Written across the plot, to say why it is empty.
  std::optional<Floor> floor;
  std::vector<Divider> dividers;
  std::optional<QFont> font;  // In place of the application's.
};

}  // namespace proxlens::ui
