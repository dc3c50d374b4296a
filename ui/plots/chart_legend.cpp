#include "ui/plots/chart_legend.h"

#include <qcustomplot.h>

#include <numeric>

#include "ui/plots/chart_axes.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

constexpr QSize legendIcon(20, 10);
constexpr QSize printedLegendIcon(30, 10);  // It must show a whole pattern of dashes.
constexpr int legendPadding = 5;  // At the legend's sides, and between an icon and its name.
constexpr int legendSpacing = 10;

QCPAbstractPlottable& namedIn(const QCPLegend& legend, int index) {
  return *static_cast<QCPPlottableLegendItem*>(legend.item(index))->plottable();
}

// The corner where a box of these shares of the plot hides the least of the curves, and how much.
std::pair<Qt::Alignment, double> emptiestCorner(const QCustomPlot& plot, const Chart& chart,
                                                QSizeF box) {
  const Qt::Alignment corners[] = {Qt::AlignTop | Qt::AlignRight, Qt::AlignBottom | Qt::AlignRight,
                                   Qt::AlignTop | Qt::AlignLeft, Qt::AlignBottom | Qt::AlignLeft};
  double crowding[] = {0, 0.01, 0.02, 0.03};  // A handicap, so that a near tie goes to the first.
  if (chart.floor) crowding[1] = crowding[3] = 1;
  if (!chart.dividers.empty()) crowding[0] = crowding[2] = 1;  // Their names run along the top.
  const auto count = [&](double x, double y, double weight) {
    const double across = fractionAlong(*plot.xAxis, x);
    const double up = fractionAlong(*plot.yAxis, y);
    if (!(up >= 0 && up <= 1)) return;
    for (int corner = 0; corner < 4; ++corner) {
      if ((corner < 2 ? 1 - across : across) < box.width() &&
          (corner % 2 == 0 ? 1 - up : up) < box.height()) {
        crowding[corner] += weight;
      }
    }
  };
  for (const Curve& curve : chart.curves) {
    const std::size_t points = std::min(curve.x.size(), curve.y.size());
    for (std::size_t i = 0; i < points; ++i)
      count(curve.x[i], curve.y[i], 1.0 / static_cast<double>(points));
  }
  for (const Marker& marker : chart.markers) count(marker.x, marker.y, 1);
  const double* least = std::ranges::min_element(crowding);
  return {corners[least - crowding], *least};
}

// Of each column, where the entries fill the rows in turn.
std::vector<int> columnWidths(const std::vector<int>& widths, int columns) {
  std::vector<int> widest(columns);
  for (std::size_t i = 0; i < widths.size(); ++i)
    widest[i % columns] = std::max(widest[i % columns], widths[i]);
  return widest;
}

// As many columns as fit. Only where the rows would then take too much are names shortened.
void layOutAbove(QCustomPlot& plot, const std::vector<int>& widths, int room, int mostRows) {
  const int count = static_cast<int>(widths.size());
  const int fewestColumns = (count + mostRows - 1) / mostRows;
  const auto total = [](const std::vector<int>& all) {
    return std::reduce(all.begin(), all.end());
  };
  int columns = count;
  while (columns > fewestColumns && total(columnWidths(widths, columns)) > room) --columns;
  std::vector<int> allowed = columnWidths(widths, columns);
  while (total(allowed) > room) --*std::ranges::max_element(allowed);
  const QFontMetrics metrics(plot.legend->font());
  const int besideName = plot.legend->iconSize().width() + legendPadding + legendSpacing;
  for (int i = 0; i < count; ++i) {
    if (widths[i] <= allowed[i % columns]) continue;
    // Names often differ only at their ends.
    QCPAbstractPlottable& curve = namedIn(*plot.legend, i);
    curve.setName(
        metrics.elidedText(curve.name(), Qt::ElideMiddle, allowed[i % columns] - besideName - 2));
  }
  plot.legend->setWrap(columns);
  plot.legend->setFillOrder(QCPLegend::foColumnsFirst);
  plot.legend->setMaximumSize(plot.legend->minimumOuterSizeHint().width(), QWIDGETSIZE_MAX);
  auto* strip = new QCPLayoutGrid;
  plot.plotLayout()->insertRow(0);
  plot.plotLayout()->addElement(0, 0, strip);
  plot.plotLayout()->setRowStretchFactor(0, 0.001);
  plot.plotLayout()->setRowSpacing(0);
  // Empty cells at its sides keep it in the middle.
  strip->setColumnSpacing(0);
  strip->expandTo(1, 3);
  strip->addElement(0, 1, plot.legend);
}

}  // namespace

void placeLegend(QCustomPlot& plot, const Chart& chart, QSize size) {
  QCPLegend& legend = *plot.legend;
  const int count = legend.itemCount();
  legend.setVisible(chart.legend && count > 0);
  if (!legend.visible()) return;
  QColor backing = theme().colours().surface;
  backing.setAlphaF(0.85F);
  legend.setBrush(backing);
  legend.setBorderPen(Qt::NoPen);
  legend.setFont(plot.font());
  legend.setTextColor(theme().colours().text);
  legend.setIconSize(theme().onPaper() ? printedLegendIcon : legendIcon);
  legend.setIconTextPadding(legendPadding);
  legend.setRowSpacing(0);
  legend.setColumnSpacing(legendSpacing);
  legend.setMargins({legendPadding, 2, legendPadding, 2});

  // An item is clipped to its rectangle, below which some fonts put their underscores.
  for (int i = 0; i < count && theme().onPaper(); ++i) legend.item(i)->setMargins({0, 0, 0, 2});

  std::vector<int> widths;
  widths.reserve(count);
  for (int i = 0; i < count; ++i)
    widths.push_back(legend.item(i)->minimumOuterSizeHint().width() + legendSpacing);
  const int line = QFontMetrics(plot.font()).height();
  // The axes' numbers and titles take about so many lines.
  const QSizeF inside(std::max(size.width() - 4.5 * line, 1.0),
                      std::max(size.height() - 3.5 * line, 1.0));
  const QSizeF box(std::ranges::max(widths) / inside.width(), (count * line + 6) / inside.height());
  const auto [corner, crowding] = emptiestCorner(plot, chart, box);
  if (box.width() < 0.7 && box.height() < 0.8 && crowding < 0.05) {
    plot.axisRect()->insetLayout()->setMargins({4, 2, 2, 4});
    plot.axisRect()->insetLayout()->setInsetAlignment(0, corner);
  } else {
    layOutAbove(plot, widths, size.width(),
                std::max(1, size.height() / line / (theme().onPaper() ? 2 : 3)));
  }
}

void retractLegend(QCustomPlot& plot) {
  if (plot.legend->layout() == plot.axisRect()->insetLayout()) return;
  plot.axisRect()->insetLayout()->addElement(plot.legend, Qt::AlignTop | Qt::AlignRight);
  plot.legend->setMaximumSize(QWIDGETSIZE_MAX, QWIDGETSIZE_MAX);
  plot.legend->setWrap(0);
  plot.legend->setFillOrder(QCPLegend::foRowsFirst);
  plot.plotLayout()->removeAt(0);
  plot.plotLayout()->simplify();
}

}  // namespace proxlens::ui
