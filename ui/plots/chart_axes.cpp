#include "ui/plots/chart_axes.h"

#include <qcustomplot.h>

#include <cmath>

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
    // A line search near the minimum changes only the last digits of F.
    const double size = std::max(std::abs(range.lower), std::abs(range.upper));
    digits_ = std::clamp(qCeil(std::log10(size / step)) + 2, 6, 15);
    return integer_ ? std::max(1.0, std::floor(step)) : step;
  }
  QString getTickLabel(double tick, const QLocale&, QChar, int) override {
    return shortNumber(tick, digits_);
  }

 private:
  bool integer_;
  int digits_ = 6;
};

// Whole decades, or 1, 2 and 5 times each where the range is short.
class LogarithmicTicker final : public QCPAxisTicker {
 protected:
  QVector<double> createTickVector(double, const QCPRange& range) override {
    const int first = qFloor(std::log10(range.lower));
    const int last = qCeil(std::log10(range.upper));
    const double decades = std::log10(range.upper / range.lower);
    powers_ = range.lower < 0.005 && decades >= 2;
    narrow_ = decades < 0.7;
    if (narrow_) return QCPAxisTicker::createTickVector(getTickStep(range), range);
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
    return tick < (powers_ ? 0.5 : 0.005) && !narrow_
               ? QString::number(tick, 'e', 1).remove(".0").replace("e-0", "e-")
               : shortNumber(tick, 6);
  }

 private:
  bool powers_ = false;  // The ticks reach far below 1, so all those below 1 read as 1e-n.
  bool narrow_ = false;  // The ticks are evenly spaced, and may need many digits.
};

// The least range that holds what is shown along one axis, with a small margin.
QCPRange fittedRange(const Chart& chart, bool vertical) {
  if (const auto& range = (vertical ? chart.y : chart.x).range)
    return {range->first, range->second};
  if (chart.heatMap) return {-0.5, (vertical ? chart.heatMap->rows : chart.heatMap->columns) - 0.5};
  const Axis& axis = vertical ? chart.y : chart.x;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for (const Curve& curve : chart.curves) {
    for (std::size_t i = 0; !curve.guide && i < std::min(curve.x.size(), curve.y.size()); ++i) {
      // A curve that has sunk below the floor still goes on to its end.
      const bool sunk = !vertical && chart.floor;
      if (!showable(curve.x[i], chart.x) || !(sunk || showable(curve.y[i], chart.y))) continue;
      const double value = vertical ? curve.y[i] : curve.x[i];
      low = std::min(low, axis.logarithmic ? std::log10(value) : value);
      high = std::max(high, axis.logarithmic ? std::log10(value) : value);
    }
  }
  if (vertical && axis.logarithmic && chart.floor && low <= high) {
    const double floor = std::log10(chart.floor->y);
    high = std::max(high, floor);
    low = floor - std::max(0.1 * (high - floor), 0.3);
  }
  if (low > high) low = 0, high = 1;
  const double span = high - low > 1e-12 * std::abs(high) ? high - low : std::abs(high) + 1;
  const double air = span * (vertical ? 0.07 : 0.03);
  if (axis.logarithmic) return {std::pow(10.0, low - air), std::pow(10.0, high + air)};
  return {!vertical && low == 0 && axis.names.empty() ? 0 : low - air, high + air};
}

}  // namespace

bool showable(double value, const Axis& axis) {
  // QCustomPlot refuses a range that reaches much further than these.
  return std::isfinite(value) && std::abs(value) < 1e200 && (!axis.logarithmic || value > 1e-200);
}

void styleAxis(QCPAxis& target, const QString& label, const QFont& font) {
  const Theme::Colours& colours = theme().colours();
  target.setLabel(label);
  target.setLabelFont(font);
  target.setTickLabelFont(font);
  target.setLabelColor(colours.muted);
  target.setTickLabelColor(colours.muted);
  target.setLabelPadding(2);
  target.setBasePen(theme().onPaper() ? QPen(colours.text, 0.8) : QPen(colours.line));
  target.setTickPen(theme().onPaper() ? target.basePen() : Qt::NoPen);
  target.setSubTicks(false);
  target.grid()->setPen(QPen(colours.line, theme().onPaper() ? 0.5 : 0));
  target.grid()->setZeroLinePen(Qt::NoPen);
}

void fitAxis(QCPAxis& target, const Chart& chart, int ticks) {
  const bool vertical = target.orientation() == Qt::Vertical;
  const Axis& axis = vertical ? chart.y : chart.x;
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
  target.setRange(fittedRange(chart, vertical));
}

double fractionAlong(const QCPAxis& axis, double value) {
  const QCPRange range = axis.range();
  return axis.scaleType() == QCPAxis::stLogarithmic
             ? std::log(value / range.lower) / std::log(range.upper / range.lower)
             : (value - range.lower) / range.size();
}

double valueAlong(const QCPAxis& axis, double fraction) {
  const QCPRange range = axis.range();
  return axis.scaleType() == QCPAxis::stLogarithmic
             ? range.lower * std::pow(range.upper / range.lower, fraction)
             : range.lower + fraction * range.size();
}

void addHeadroom(QCPAxis& axis, double share) {
  axis.setRangeUpper(valueAlong(axis, 1 / (1 - std::min(share, 0.4))));
}

}  // namespace proxlens::ui
