#pragma once

#include <QColor>
#include <QWidget>
#include <optional>
#include <vector>

class QCustomPlot;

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
};

struct Marker {
  double x = 0;
  double y = 0;
  QString label;
  QColor colour;
};

struct Axis {
  QString label;
  bool logarithmic = false;
  bool integer = false;  // Ticks on whole numbers only.
  // Where given, the ticks 0, 1, 2, ... carry these texts.
  std::vector<QString> names;
};

// Cell (column, row) is centred on x = column, y = row. Name the columns and rows through Axis.
struct HeatMap {
  int columns = 0;
  int rows = 0;
  std::vector<double> values;  // Row after row; NaN leaves a cell empty.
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
};

// A chart in the theme's colours, its axes fitted to its curves.
class CurvePlot : public QWidget {
  Q_OBJECT

 public:
  explicit CurvePlot(QWidget* parent = nullptr);

  const Chart& chart() const { return chart_; }
  void setChart(Chart chart);
  // A vertical line.
  std::optional<double> cursorAt() const { return cursor_; }
  void setCursorAt(std::optional<double> x);

  // Where a point of the chart lies in this widget.
  QPoint positionOf(double x, double y) const;
  QImage toImage(QSize size, double scale = 1) const;
  QByteArray toPdf(QSize size) const;

 signals:
  // A click or a drag, in the chart's coordinates.
  void picked(double x, double y);

 protected:
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  void rebuild();

  QCustomPlot* plot_;
  Chart chart_;
  std::optional<double> cursor_;
};

}  // namespace proxlens::ui
