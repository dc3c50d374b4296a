#include "ui/plots/plot_readout.h"

#include <qcustomplot.h>

#include "ui/plots/chart_axes.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

QString readingOf(const Axis& axis, double value) {
  const bool named = value >= 0 && value < static_cast<double>(axis.names.size());
  const QString number = named ? axis.names[std::lround(std::floor(value))] : shortNumber(value, 6);
  return axis.label.isEmpty() ? number : axis.label + ": " + number;
}

}  // namespace

PlotReadout::PlotReadout(QCustomPlot& plot, const Chart& chart)
    : QWidget(&plot), plot_(plot), chart_(chart) {
  setAttribute(Qt::WA_TransparentForMouseEvents);
}

int PlotReadout::curveCount() const {
  if (!chart_.message.isEmpty()) return 0;
  return chart_.heatMap ? chart_.heatMap->rows : static_cast<int>(chart_.curves.size());
}

int PlotReadout::pointCount(int curve) const {
  if (chart_.heatMap) return chart_.heatMap->columns;
  return static_cast<int>(std::min(chart_.curves[curve].x.size(), chart_.curves[curve].y.size()));
}

std::optional<QPointF> PlotReadout::valuesAt(Place place) const {
  if (place.curve >= curveCount() || place.point >= pointCount(place.curve)) return std::nullopt;
  if (chart_.heatMap) return QPointF(place.point, place.curve);
  const Curve& curve = chart_.curves[place.curve];
  const QPointF values(curve.x[place.point], curve.y[place.point]);
  if (!showable(values.x(), chart_.x) || !showable(values.y(), chart_.y)) return std::nullopt;
  return values;
}

std::optional<QPointF> PlotReadout::positionOf(Place place) const {
  const std::optional<QPointF> values = valuesAt(place);
  if (!values) return std::nullopt;
  const QPointF at(plot_.xAxis->coordToPixel(values->x()), plot_.yAxis->coordToPixel(values->y()));
  if (!QRectF(plot_.axisRect()->rect()).adjusted(-2, -2, 2, 2).contains(at)) return std::nullopt;
  return at;
}

std::optional<QPointF> PlotReadout::position() const {
  return place_ ? positionOf(*place_) : std::nullopt;
}

std::optional<PlotReadout::Place> PlotReadout::nearest(QPointF position,
                                                       std::optional<int> only) const {
  std::optional<Place> found;
  double least = HUGE_VAL;
  for (int curve = only.value_or(0); curve < (only ? *only + 1 : curveCount()); ++curve) {
    for (int point = 0; point < pointCount(curve); ++point) {
      const std::optional<QPointF> at = positionOf({curve, point});
      if (!at) continue;
      // From one curve to another, the abscissa stays.
      const double distance =
          only ? std::abs(at->x() - position.x()) : QLineF(*at, position).length();
      if (distance > least) continue;
      least = distance;
      found = {curve, point};
    }
  }
  return found;
}

void PlotReadout::mark(std::optional<Place> place) {
  place_ = place;
  plot_.parentWidget()->setAccessibleDescription(text());
  update();
}

void PlotReadout::pointAt(QPointF position) {
  const QRectF axes = QRectF(plot_.axisRect()->rect()).adjusted(-4, -4, 4, 4);
  mark(axes.contains(position) ? nearest(position) : std::nullopt);
}

void PlotReadout::move(int points, int curves) {
  const std::optional<QPointF> now = position();
  const int count = curveCount();
  if (!now || curves != 0) {
    const QPointF from = now.value_or(QPointF(plot_.width(), 0));
    for (int turn = now ? 1 : 0; turn < count; ++turn) {
      const int curve = now ? (place_->curve + count + turn * curves) % count : turn;
      if (const std::optional<Place> found = nearest(from, curve)) return mark(found);
    }
    return;
  }
  Place reached = *place_;
  const int direction = points > 0 ? 1 : -1;
  for (Place next = reached; points != 0;) {
    next.point += direction;
    if (next.point < 0 || next.point >= pointCount(next.curve)) break;
    if (!positionOf(next)) continue;
    reached = next;
    points -= direction;
  }
  mark(reached);
}

void PlotReadout::clear() {
  if (place_) mark({});
}

QString PlotReadout::text() const {
  if (!position()) return {};
  const QPointF values = *valuesAt(*place_);
  QStringList lines{readingOf(chart_.x, values.x()), readingOf(chart_.y, values.y())};
  if (const std::optional<HeatMap>& heat = chart_.heatMap) {
    const std::size_t cell = place_->curve * heat->columns + place_->point;
    lines << readingOf({heat->label}, cell < heat->values.size() ? heat->values[cell] : NAN);
  } else if (const QString& name = chart_.curves[place_->curve].name; !name.isEmpty()) {
    lines.prepend(name.simplified());
  }
  return lines.join('\n');
}

void PlotReadout::paintEvent(QPaintEvent*) {
  const std::optional<QPointF> at = position();
  if (!at) return;
  const Theme::Colours& colours = theme().colours();
  const QColor own = chart_.heatMap ? QColor() : chart_.curves[place_->curve].colour;
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setFont(plot_.font());
  painter.setPen(QPen(own.isValid() ? own : colours.text, 2 * theme().scale()));
  painter.drawEllipse(*at, 5 * theme().scale(), 5 * theme().scale());

  const QString words = text();
  constexpr int flags = Qt::AlignLeft | Qt::TextWordWrap;
  QRectF box = painter.boundingRect(QRectF(0, 0, width() - 16, height()), flags, words)
                   .adjusted(-6, -3, 6, 3);
  // Above the point where there is room, and otherwise below it.
  const double gap = 10 * theme().scale();
  box.moveTopLeft({std::clamp(at->x() - box.width() / 2, 1.0, std::max(width() - box.width(), 1.0)),
                   at->y() > box.height() + gap ? at->y() - box.height() - gap : at->y() + gap});
  painter.setPen(colours.muted);
  painter.setBrush(colours.surface);
  painter.drawRoundedRect(box, 4, 4);
  painter.setPen(colours.text);
  painter.drawText(box.adjusted(6, 3, 0, 0), flags, words);
}

}  // namespace proxlens::ui
