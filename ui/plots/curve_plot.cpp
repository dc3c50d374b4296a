#include "ui/plots/curve_plot.h"

#include <qcustomplot.h>

#include <QMainWindow>
#include <QToolButton>
#include <set>

#include "ui/plots/chart_drawing.h"
#include "ui/plots/plot_readout.h"
#include "ui/plots/plot_zoom.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

// The part of its window that a maximised plot covers.
QRect roomIn(const QWidget& window) {
  const auto* main = qobject_cast<const QMainWindow*>(&window);
  return main != nullptr && main->centralWidget() != nullptr ? main->centralWidget()->geometry()
                                                             : window.rect();
}

// A maximised plot covers any list that told its curves apart.
Chart withLegend(Chart chart) {
  std::set<QString> names;
  for (Curve& curve : chart.curves) curve.listed = names.insert(curve.name).second;
  chart.legend = chart.curves.size() > 1;
  return chart;
}

bool sameQuantity(const Axis& first, const Axis& second) {
  return first.label == second.label && first.logarithmic == second.logarithmic &&
         first.range == second.range;
}

}  // namespace

CurvePlot::CurvePlot(QWidget* parent)
    : QWidget(parent),
      plot_(new QCustomPlot),
      readout_(new PlotReadout(*plot_, chart_)),
      zoom_(std::make_unique<PlotZoom>(*plot_)),
      reset_(makeIconButton("resetZoom", "reset", tr("Show the whole plot again (0)"))),
      maximise_(makeIconButton("maximise", "maximise", tr("Maximise the plot"))) {
  plot_->setParent(this);  // Only now, since `event` hears of it.
  plot_->setAttribute(Qt::WA_TransparentForMouseEvents);
  plot_->setAttribute(Qt::WA_OpaquePaintEvent, false);  // Or Qt takes this widget for hidden.
  plot_->setFocusPolicy(Qt::NoFocus);
  for (QToolButton* button : {reset_, maximise_}) {
    button->setParent(this);
    button->setFocusPolicy(Qt::NoFocus);  // The plot has keys for both.
  }
  setMinimumSize(160, 90);
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  connect(reset_, &QToolButton::clicked, this, [this] {
    zoom_->reset();
    redraw();
  });
  connect(maximise_, &QToolButton::clicked, this, [this] { setMaximised(!maximised()); });
  connect(plot_, &QCustomPlot::afterReplot, readout_, [this] { readout_->update(); });
  connect(&theme(), &Theme::changed, this, &CurvePlot::redraw);
  redraw();
}

CurvePlot::~CurvePlot() {
  if (!cover_) return;
  cover_->removeEventFilter(this);
  delete cover_;
}

void CurvePlot::setChart(Chart chart) {
  if (!sameQuantity(chart.x, chart_.x) || !sameQuantity(chart.y, chart_.y) ||
      !chart.message.isEmpty()) {
    zoom_->reset();
  }
  chart_ = std::move(chart);
  redraw();
}

void CurvePlot::setCursorAt(std::optional<double> x) {
  if (std::exchange(cursor_, x) != x) redraw();
}

// The plot moves onto a cover, so that it goes on following its chart, and no layout changes.
void CurvePlot::setMaximised(bool on) {
  if (on == maximised()) return;
  QWidget* old = cover_;
  cover_ = on ? new QWidget(window()) : nullptr;
  for (QWidget* part : std::initializer_list<QWidget*>{plot_, reset_, maximise_})
    part->setParent(surface());
  plot_->show();
  if (on) {
    cover_->setObjectName("maximisedPlot");
    cover_->setAccessibleName(accessibleName());
    cover_->setMouseTracking(true);
    cover_->setFocusPolicy(Qt::StrongFocus);
    cover_->setGeometry(roomIn(*window()));
    cover_->installEventFilter(this);
    window()->installEventFilter(this);
    cover_->show();
  } else {
    window()->removeEventFilter(this);
    old->removeEventFilter(this);
    old->setObjectName({});
    old->hide();
    old->deleteLater();
  }
  if (isVisible()) surface()->setFocus();
  redraw();
}

QString CurvePlot::reading() const {
  return readout_->text();
}

QPoint CurvePlot::positionOf(double x, double y) const {
  plot_->replot();
  return QPointF(plot_->xAxis->coordToPixel(x), plot_->yAxis->coordToPixel(y)).toPoint();
}

std::vector<CurvePlot::LegendEntry> CurvePlot::legend() const {
  plot_->replot();
  const QCPLegend& legend = *plot_->legend;
  const bool inset = legend.layout() == plot_->axisRect()->insetLayout();
  const QRect room = inset ? plot_->axisRect()->rect() : plot_->rect();
  std::vector<LegendEntry> entries;
  for (int i = 0; legend.visible() && i < legend.itemCount(); ++i) {
    auto* item = static_cast<QCPPlottableLegendItem*>(legend.item(i));
    if (item == nullptr) continue;  // The last row need not be full.
    const QRect needed(item->outerRect().topLeft(), legend.item(i)->minimumOuterSizeHint());
    entries.push_back(
        {item->plottable()->name(), needed, (room & item->outerRect()).contains(needed)});
  }
  return entries;
}

QImage CurvePlot::toImage(double scale) const {
  return plot_->toPixmap(width(), height(), scale).toImage();
}

bool CurvePlot::event(QEvent* event) {
  if (event->type() == QEvent::Hide && !event->spontaneous()) setMaximised(false);
  return (!maximised() && takeInput(*event)) || QWidget::event(event);
}

bool CurvePlot::eventFilter(QObject* watched, QEvent* event) {
  if (watched == cover_) return takeInput(*event);
  if (event->type() == QEvent::Resize || event->type() == QEvent::LayoutRequest) {
    // Once the window has laid itself out.
    QTimer::singleShot(0, this, [this] {
      if (cover_) cover_->setGeometry(roomIn(*window()));
    });
  }
  return false;
}

bool CurvePlot::takeInput(QEvent& event) {
  switch (event.type()) {
    case QEvent::Resize: redraw(); return false;
    case QEvent::Leave:
    case QEvent::FocusOut: readout_->clear(); [[fallthrough]];
    case QEvent::Enter:
    case QEvent::FocusIn: placeButtons(); return false;
    case QEvent::MouseButtonPress:
    case QEvent::MouseButtonRelease:
    case QEvent::MouseButtonDblClick:
    case QEvent::MouseMove: return takeMouse(static_cast<QMouseEvent&>(event));
    case QEvent::KeyPress: return takeKey(static_cast<QKeyEvent&>(event));
    case QEvent::Wheel: {
      if (!chart_.message.isEmpty()) return false;
      const auto& wheel = static_cast<QWheelEvent&>(event);
      zoom_->zoom(std::pow(1.3, wheel.angleDelta().y() / 120.0), wheel.position());
      redraw();
      event.accept();
      return true;
    }
    default: return false;
  }
}

bool CurvePlot::takeMouse(const QMouseEvent& event) {
  const QPointF at = event.position();
  const auto pick = [&] {
    emit picked(plot_->xAxis->pixelToCoord(at.x()), plot_->yAxis->pixelToCoord(at.y()));
  };
  if (event.type() == QEvent::MouseButtonPress || event.type() == QEvent::MouseButtonDblClick) {
    pressedAt_ = at;
    draggedTo_ = zoom_->active() ? std::optional(at) : std::nullopt;
  }
  if (event.type() == QEvent::MouseButtonRelease) {
    const bool clicked = (at - pressedAt_).manhattanLength() < QApplication::startDragDistance();
    if (std::exchange(draggedTo_, {}) && clicked && event.button() == Qt::LeftButton) pick();
  } else if (draggedTo_) {
    zoom_->pan(at - *std::exchange(draggedTo_, at));
    redraw();
  } else {
    readout_->pointAt(at);
    if (event.buttons().testFlag(Qt::LeftButton)) pick();
  }
  return true;
}

bool CurvePlot::takeKey(const QKeyEvent& event) {
  const int key = event.key();
  const QPoint arrow((key == Qt::Key_Right) - (key == Qt::Key_Left),
                     (key == Qt::Key_Down) - (key == Qt::Key_Up));
  const int page = (key == Qt::Key_PageDown) - (key == Qt::Key_PageUp);
  const int end = (key == Qt::Key_End) - (key == Qt::Key_Home);
  const int closer = (key == Qt::Key_Plus || key == Qt::Key_Equal) - (key == Qt::Key_Minus);
  const QRect axes = plot_->axisRect()->rect();
  // Tab would lead to what lies under the cover.
  const bool leaves = key == Qt::Key_Escape || key == Qt::Key_Tab || key == Qt::Key_Backtab;
  if (key == Qt::Key_Return || key == Qt::Key_Enter || (leaves && maximised())) {
    setMaximised(!maximised());
    return true;
  }
  if (!chart_.message.isEmpty()) return false;
  if (key == Qt::Key_0) {
    zoom_->reset();
  } else if (closer != 0) {
    zoom_->zoom(std::pow(1.5, closer), readout_->position().value_or(axes.center()));
  } else if (!arrow.isNull() && event.modifiers().testFlag(Qt::ShiftModifier)) {
    zoom_->pan(QPointF(-arrow.x() * axes.width(), -arrow.y() * axes.height()) / 8);
  } else if (!arrow.isNull() || page != 0 || end != 0) {
    readout_->move(arrow.x() + 10 * page + 1'000'000 * end, arrow.y());
    return true;
  } else {
    return false;
  }
  redraw();
  return true;
}

void CurvePlot::redraw() {
  const QRect room = surface()->rect();
  plot_->setGeometry(room);
  readout_->setGeometry(room);
  drawChart(*plot_, maximised() ? withLegend(chart_) : chart_, room.size(), cursor_);
  zoom_->apply();
  plot_->replot(QCustomPlot::rpQueuedReplot);
  placeButtons();
}

// They would hide a corner of the curves, so they show only while the plot is in use.
void CurvePlot::placeButtons() {
  const bool inUse = maximised() || underMouse() || hasFocus();
  maximise_->setIcon(icon(maximised() ? "close" : "maximise"));
  maximise_->setToolTip(plainToolTip(
      (maximised() ? tr("Restore the plot (Esc).") : tr("Maximise the plot (Enter).")) + '\n' +
      tr("The wheel, + and − zoom. A drag then pans, as do Shift and an arrow. The arrows alone "
         "read the values.")));
  int right = surface()->width() - 2;
  for (QToolButton* button : {maximise_, reset_}) {
    button->setVisible(button == reset_ ? zoom_->active() : inUse);
    button->resize(button->sizeHint());
    button->move(right -= button->width(), 2);
    button->raise();
  }
}

}  // namespace proxlens::ui
