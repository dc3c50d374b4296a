#include "ui/plots/curve_plot.h"

#include <qcustomplot.h>

#include <QBuffer>
#include <QPdfWriter>
#include <cmath>

#include "ui/theme/colour_map.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

class LinearTicker final : public QCPAxisTicker {
 public:
  explicit LinearTicker(bool integer) : integer_(integer) {}

 protected:
  double getTickStep(const QCPRange& range) override {
    const double step = QCPAxisTicker::getTickStep(range);
    return integer_ ? std::max(1.0, std::floor(step)) : step;
  }
  QString getTickLabel(double tick, const QLocale&, QChar, int) override {
    return shortNumber(tick, 6);
  }

 private:
  bool integer_;
};

// Whole decades, or 1, 2 and 5 times each where the range is short.
class LogarithmicTicker final : public QCPAxisTicker {
 protected:
  QVector<double> createTickVector(double, const QCPRange& range) override {
    const int first = qFloor(std::log10(range.lower));
    const int last = qCeil(std::log10(range.upper));
    const double decades = std::log10(range.upper / range.lower);
    powers_ = range.lower < 0.005 && decades >= 2;
    if (decades < 0.7) return QCPAxisTicker::createTickVector(getTickStep(range), range);
    const int step = std::max(1, qCeil(decades / (tickCount() + 1)));
    QVector<double> ticks;
    for (int power = first; power <= last; ++power) {
      if (power % step != 0) continue;
      ticks << std::pow(10.0, power);
      if (decades < 2) ticks << 2 * std::pow(10.0, power) << 5 * std::pow(10.0, power);
    }
    return ticks;
  }
  QString getTickLabel(double tick, const QLocale&, QChar, int) override {
    return tick < (powers_ ? 0.5 : 0.005)
               ? QString::number(tick, 'e', 1).remove(".0").replace("e-0", "e-")
               : shortNumber(tick);
  }

 private:
  bool powers_ = false;
};

bool showable(double value, const Axis& axis) {
  return std::isfinite(value) && std::abs(value) < 1e200 && (!axis.logarithmic || value > 1e-200);
}

// The least range that holds what is shown along one axis, with a little air.
QCPRange fittedRange(const Chart& chart, bool vertical) {
  if (chart.heatMap) return {-0.5, (vertical ? chart.heatMap->rows : chart.heatMap->columns) - 0.5};
  const Axis& axis = vertical ? chart.y : chart.x;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const Curve& curve : chart.curves) {
    for (std::size_t i = 0; !curve.guide && i < std::min(curve.x.size(), curve.y.size()); ++i) {
      if (!showable(curve.x[i], chart.x) || !showable(curve.y[i], chart.y)) continue;
      const double value = vertical ? curve.y[i] : curve.x[i];
      low = std::min(low, axis.logarithmic ? std::log10(value) : value);
      high = std::max(high, axis.logarithmic ? std::log10(value) : value);
    }
  }
  if (low > high) low = 0, high = 1;
  const double span = high - low > 1e-12 * std::abs(high) ? high - low : std::abs(high) + 1;
  const double air = span * (vertical ? 0.07 : 0.03);
  if (axis.logarithmic) return {std::pow(10.0, low - air), std::pow(10.0, high + air)};
  return {!vertical && low == 0 && axis.names.empty() ? 0 : low - air, high + air};
}

void styleAxis(QCPAxis& target, const QString& label, const QFont& font) {
  const Theme::Colours& colours = theme().colours();
  target.setLabel(label);
  target.setLabelFont(font);
  target.setTickLabelFont(font);
  target.setLabelColor(colours.muted);
  target.setTickLabelColor(colours.muted);
  target.setLabelPadding(2);
  target.setBasePen(QPen(colours.line));
  target.setTickPen(Qt::NoPen);
  target.setSubTicks(false);
  target.grid()->setPen(QPen(colours.line, 0));
  target.grid()->setZeroLinePen(Qt::NoPen);
}

void setUpAxis(QCPAxis& target, const Axis& axis, const QCPRange& range, int ticks) {
  QSharedPointer<QCPAxisTicker> ticker;
  if (!axis.names.empty()) {
    auto named = QSharedPointer<QCPAxisTickerText>::create();
    for (std::size_t i = 0; i < axis.names.size(); ++i) named->addTick(i, axis.names[i]);
    ticker = named;
  } else if (axis.logarithmic) {
    ticker.reset(new LogarithmicTicker);
  } else {
    ticker.reset(new LinearTicker(axis.integer));
  }
  ticker->setTickCount(ticks);
  target.setTicker(ticker);
  target.setScaleType(axis.logarithmic ? QCPAxis::stLogarithmic : QCPAxis::stLinear);
  target.setRange(range);
}

void addCurve(QCustomPlot& plot, const Chart& chart, const Curve& curve) {
  const std::size_t count = std::min(curve.x.size(), curve.y.size());
  QVector<QCPCurveData> points;
  points.reserve(static_cast<qsizetype>(count));
  QPen pen(curve.colour, theme().lineWidth() * (curve.faint || curve.guide ? 0.65 : 1));
  QColor colour = curve.colour;
  if (curve.faint) colour.setAlphaF(0.55F);
  pen.setColor(colour);
  pen.setJoinStyle(Qt::RoundJoin);
  if (curve.style == Curve::Style::dashed) pen.setStyle(Qt::DashLine);
  if (curve.style == Curve::Style::dotted) pen.setStyle(Qt::DotLine);

  // QCPCurve misdraws NaN, so each unbroken stretch is a curve of its own.
  bool named = curve.name.isEmpty();
  const auto flush = [&] {
    if (points.isEmpty()) return;
    auto* line = new QCPCurve(plot.xAxis, plot.yAxis);
    line->data()->set(points, true);
    line->setPen(pen);
    line->setName(curve.name);
    if (curve.faint || curve.guide) line->setLayer("grid");
    if (curve.style == Curve::Style::points) line->setLineStyle(QCPCurve::lsNone);
    if (curve.style == Curve::Style::points || curve.style == Curve::Style::linePoints) {
      line->setScatterStyle({QCPScatterStyle::ssDisc, colour, 6 * theme().scale()});
    }
    if (!std::exchange(named, true)) line->addToLegend();
    points.clear();
  };
  for (std::size_t i = 0; i < count; ++i) {
    if (showable(curve.x[i], chart.x) && showable(curve.y[i], chart.y)) {
      points << QCPCurveData(static_cast<double>(i), curve.x[i], curve.y[i]);
    } else {
      flush();
    }
  }
  flush();
}

void addHeatMap(QCustomPlot& plot, const HeatMap& heat) {
  QCPColorGradient gradient;
  for (int i = 0; i <= 8; ++i) {
    gradient.setColorStopAt(i / 8.0, mapColour(ColourMap::viridis, i / 8.0));
  }
  gradient.setNanHandling(QCPColorGradient::nhTransparent);
  auto* scale = new QCPColorScale(&plot);
  plot.plotLayout()->addElement(0, 1, scale);
  styleAxis(*scale->axis(), heat.label, plot.font());
  scale->setBarWidth(12);
  scale->setRangeDrag(false);
  scale->setRangeZoom(false);
  scale->setGradient(gradient);

  QCPRange range(0, 1);
  bool any = false;
  for (const double value : heat.values) {
    if (!std::isfinite(value)) continue;
    if (!std::exchange(any, true)) range = {value, value};
    range.expand(value);
  }
  if (range.size() == 0) range = {range.lower - 0.5, range.upper + 0.5};
  scale->setDataRange(range);
  for (int cell = 0; cell < std::min<int>(heat.columns * heat.rows, heat.values.size()); ++cell) {
    if (!std::isfinite(heat.values[cell])) continue;
    const QPointF centre = QPoint(cell % heat.columns, cell / heat.columns);
    auto* box = new QCPItemRect(&plot);
    box->topLeft->setCoords(centre + QPointF(-0.5, 0.5));
    box->bottomRight->setCoords(centre + QPointF(0.5, -0.5));
    box->setPen(QPen(theme().colours().surface));
    box->setBrush(QColor(gradient.color(heat.values[cell], range)));
  }
}

QCPItemText* addText(QCustomPlot& plot, const QString& text, const QColor& colour) {
  auto* item = new QCPItemText(&plot);
  item->setText(text);
  item->setColor(colour);
  item->setFont(plot.font());
  item->setClipToAxisRect(false);
  return item;
}

// Where a value lies along an axis, from 0 to 1.
double fractionAlong(const QCPAxis& axis, double value) {
  const QCPRange range = axis.range();
  return axis.scaleType() == QCPAxis::stLogarithmic
             ? std::log(value / range.lower) / std::log(range.upper / range.lower)
             : (value - range.lower) / range.size();
}

// Frees a band of this share of the plot above the curves.
void addHeadroom(QCPAxis& axis, double share) {
  const QCPRange range = axis.range();
  const double growth = 1 / (1 - std::min(share, 0.4));
  axis.setRangeUpper(axis.scaleType() == QCPAxis::stLogarithmic
                         ? range.lower * std::pow(range.upper / range.lower, growth)
                         : range.lower + range.size() * growth);
}

// Above a marker at the summit of the curves, its label hides nothing.
bool atSummit(const Chart& chart, const Marker& marker) {
  const auto below = [&](const Curve& curve) {
    return std::ranges::none_of(curve.y,
                                [&](double y) { return y > marker.y + 0.01 * std::abs(marker.y); });
  };
  return !chart.heatMap && !marker.label.isEmpty() && std::ranges::all_of(chart.curves, below);
}

void addMarker(QCustomPlot& plot, const Chart& chart, const Marker& marker) {
  const QColor colour = marker.colour.isValid() ? marker.colour : theme().colours().text;
  auto* dot = new QCPItemTracer(&plot);
  dot->position->setCoords(marker.x, marker.y);
  dot->setStyle(QCPItemTracer::tsCircle);
  dot->setSize(8 * theme().scale());
  dot->setPen(QPen(theme().colours().surface, 1.5));
  dot->setBrush(colour);
  dot->setClipToAxisRect(false);
  if (marker.label.isEmpty()) return;
  // The label goes towards the middle of the plot, where there is room for it.
  const bool right = fractionAlong(*plot.xAxis, marker.x) > 0.5;
  const bool high = fractionAlong(*plot.yAxis, marker.y) > 0.5 && !atSummit(chart, marker);
  QCPItemText* label = addText(plot, marker.label, theme().colours().text);
  QColor backing = theme().colours().surface;
  backing.setAlphaF(0.8F);
  label->setBrush(backing);
  label->position->setParentAnchor(dot->position);
  label->position->setCoords(right ? -2 : 2, high ? 7 : -5);
  label->setPositionAlignment((right ? Qt::AlignRight : Qt::AlignLeft) |
                              (high ? Qt::AlignTop : Qt::AlignBottom));
}

// The corner that the fewest points of the curves come near, and how crowded it is.
std::pair<Qt::Alignment, double> emptiestCorner(const QCustomPlot& plot, const Chart& chart) {
  const Qt::Alignment corners[] = {Qt::AlignTop | Qt::AlignRight, Qt::AlignBottom | Qt::AlignRight,
                                   Qt::AlignTop | Qt::AlignLeft, Qt::AlignBottom | Qt::AlignLeft};
  double crowding[] = {0, 0.01, 0.02, 0.03};
  for (const Curve& curve : chart.curves) {
    const std::size_t count = std::min(curve.x.size(), curve.y.size());
    for (std::size_t i = 0; i < count; ++i) {
      const double x = fractionAlong(*plot.xAxis, curve.x[i]) - 0.5;
      const double y = fractionAlong(*plot.yAxis, curve.y[i]) - 0.5;
      if (!(std::abs(x) > 0.1 && std::abs(y) > 0.1 && std::abs(y) < 0.5)) continue;
      crowding[(x < 0 ? 2 : 0) + (y < 0 ? 1 : 0)] += 1.0 / static_cast<double>(count);
    }
  }
  const double* least = std::min_element(crowding, crowding + 4);
  return {corners[least - crowding], *least};
}

// True where it needs headroom.
bool placeLegend(QCustomPlot& plot, const Chart& chart, int width) {
  QColor backing = theme().colours().surface;
  backing.setAlphaF(0.85F);
  plot.legend->setVisible(chart.legend && plot.legend->itemCount() > 0);
  plot.legend->setBrush(backing);
  plot.legend->setBorderPen(Qt::NoPen);
  plot.legend->setFont(plot.font());
  plot.legend->setTextColor(theme().colours().text);
  plot.legend->setIconSize(20, 10);
  plot.legend->setRowSpacing(0);
  plot.legend->setMargins({4, 2, 4, 2});
  plot.axisRect()->insetLayout()->setMargins({4, 2, 2, 4});

  // With no corner free, it takes a row of its own above the curves, if it fits in one.
  const auto [corner, crowding] = emptiestCorner(plot, chart);
  int length = 0;
  for (const Curve& curve : chart.curves) {
    if (!curve.name.isEmpty()) length += plot.fontMetrics().horizontalAdvance(curve.name) + 40;
  }
  const bool inRow = plot.legend->visible() && crowding > 0.035 && length < 0.75 * width;
  plot.legend->setFillOrder(inRow ? QCPLegend::foColumnsFirst : QCPLegend::foRowsFirst);
  plot.axisRect()->insetLayout()->setInsetAlignment(0,
                                                    inRow ? Qt::AlignTop | Qt::AlignRight : corner);
  return inRow;
}

}  // namespace

CurvePlot::CurvePlot(QWidget* parent) : QWidget(parent), plot_(new QCustomPlot(this)) {
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(plot_);
  plot_->setAutoAddPlottableToLegend(false);
  plot_->setAttribute(Qt::WA_TransparentForMouseEvents);
  plot_->setFocusPolicy(Qt::NoFocus);
  plot_->axisRect()->setMinimumMargins({4, 8, 14, 4});
  setMinimumSize(160, 90);
  connect(&theme(), &Theme::changed, this, &CurvePlot::rebuild);
  rebuild();
}

void CurvePlot::setChart(Chart chart) {
  chart_ = std::move(chart);
  rebuild();
}

void CurvePlot::setCursorAt(std::optional<double> x) {
  if (std::exchange(cursor_, x) != x) rebuild();
}

QPoint CurvePlot::positionOf(double x, double y) const {
  plot_->replot();
  return QPointF(plot_->xAxis->coordToPixel(x), plot_->yAxis->coordToPixel(y)).toPoint();
}

QImage CurvePlot::toImage(QSize size, double scale) const {
  return plot_->toPixmap(size.width(), size.height(), scale).toImage();
}

QByteArray CurvePlot::toPdf(QSize size) const {
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  QPdfWriter writer(&buffer);
  writer.setResolution(96);
  writer.setPageSize(QPageSize(QSizeF(size) * 0.75, QPageSize::Point, {}, QPageSize::ExactMatch));
  writer.setPageMargins({});
  QCPPainter painter(&writer);
  painter.setMode(QCPPainter::pmVectorized);
  plot_->toPainter(&painter, size.width(), size.height());
  painter.end();
  return buffer.data();
}

void CurvePlot::mousePressEvent(QMouseEvent* event) {
  mouseMoveEvent(event);
}

void CurvePlot::mouseMoveEvent(QMouseEvent* event) {
  if (!event->buttons().testFlag(Qt::LeftButton)) return;
  emit picked(plot_->xAxis->pixelToCoord(event->position().x()),
              plot_->yAxis->pixelToCoord(event->position().y()));
}

void CurvePlot::resizeEvent(QResizeEvent*) {
  rebuild();
}

void CurvePlot::rebuild() {
  QCustomPlot& plot = *plot_;
  plot.clearPlottables();
  plot.clearItems();
  if (plot.plotLayout()->columnCount() > 1) {
    plot.plotLayout()->removeAt(1);
    plot.plotLayout()->simplify();
  }
  QFont font = QApplication::font();
  font.setPointSizeF(font.pointSizeF() * 0.92);
  plot.setFont(font);
  plot.setBackground(theme().colours().surface);

  const int line = QFontMetrics(font).height();
  styleAxis(*plot.xAxis, chart_.x.label, font);
  styleAxis(*plot.yAxis, chart_.y.label, font);
  setUpAxis(*plot.xAxis, chart_.x, fittedRange(chart_, false),
            std::clamp(width() / line / 6, 2, 7));
  setUpAxis(*plot.yAxis, chart_.y, fittedRange(chart_, true),
            std::clamp(height() / line / 3, 2, 7));
  for (QCPAxis* axis : {plot.xAxis, plot.yAxis}) {
    axis->setVisible(chart_.message.isEmpty());
    axis->grid()->setVisible(chart_.message.isEmpty() && !chart_.heatMap);
  }

  if (chart_.heatMap) addHeatMap(plot, *chart_.heatMap);
  for (const Curve& curve : chart_.curves) addCurve(plot, chart_, curve);
  if (cursor_ && showable(*cursor_, chart_.x)) {
    auto* cursor = new QCPItemStraightLine(&plot);
    cursor->point1->setCoords(*cursor_, plot.yAxis->range().lower);
    cursor->point2->setCoords(*cursor_, plot.yAxis->range().upper);
    cursor->setPen(QPen(theme().colours().text, theme().scale()));
  }
  for (const Marker& marker : chart_.markers) {
    if (showable(marker.x, chart_.x) && showable(marker.y, chart_.y))
      addMarker(plot, chart_, marker);
  }
  if (!chart_.message.isEmpty()) {
    QCPItemText* text = addText(plot, chart_.message, theme().colours().muted);
    text->position->setType(QCPItemPosition::ptViewportRatio);
    text->position->setCoords(0.5, 0.5);
    text->setTextAlignment(Qt::AlignCenter);
  }
  const auto labelsSummit = [this](const Marker& marker) { return atSummit(chart_, marker); };
  if (placeLegend(plot, chart_, width()) || std::ranges::any_of(chart_.markers, labelsSummit)) {
    addHeadroom(*plot.yAxis, 1.2 * line / std::max(height() - 3.5 * line, 1.0));
  }
  plot.replot(QCustomPlot::rpQueuedReplot);
}

}  // namespace proxlens::ui
