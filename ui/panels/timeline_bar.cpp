#include "ui/panels/timeline_bar.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QSlider>
#include <QToolButton>

#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {

TimelineBar::TimelineBar(Session& session)
    : session_(session),
      slider_(makeSlider("timeline", tr("Iteration shown"))),
      count_(plainLabel({})),
      best_(makeTextButton("best", tr("Best"), tr("Show the iterate of highest PSNR"))),
      stopHere_(makeTextButton("stopHere", tr("Stop here"),
                               tr("Keep this iterate as a run of its own"))) {
  count_->setObjectName("iterationCount");
  QLabel* label = plainLabel(tr("Iteration"));
  label->setProperty("role", "muted");
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(10, 5, 8, 0);
  row->setSpacing(6);
  row->addWidget(label);
  row->addWidget(slider_, 1);
  for (QWidget* part : std::initializer_list<QWidget*>{count_, best_, stopHere_}) {
    row->addWidget(part);
  }

  connect(slider_, &QSlider::valueChanged, this,
          [this](int row) { session_.runs().setCursor(row); });
  connect(best_, &QToolButton::clicked, this,
          [this] { session_.runs().setCursor(session_.runs().selected()->bestRow); });
  connect(stopHere_, &QToolButton::clicked, this,
          [this] { session_.runner().keepIterateAtCursor(); });
  for (const auto signal : {&Session::runsChanged, &Session::progressed, &Session::cursorChanged}) {
    connect(&session, signal, this, &TimelineBar::showRun);
  }
  showRun();
}

void TimelineBar::showRun() {
  const Run* run = session_.runs().selected();
  const bool traced = run != nullptr && !run->trace.empty();
  const int last = traced ? static_cast<int>(run->trace.size()) - 1 : 0;
  const int row = std::min(session_.runs().cursor().value_or(last), last);
  const bool recorded = traced && !run->timeline.frames().empty();

  // Between two kept iterates the handle stays where it was put, or the arrow keys would stick.
  const Frame* nearest = recorded ? run->timeline.nearest(slider_->value()) : nullptr;
  const bool agrees = session_.runs().cursor()
                          ? nearest != nullptr && nearest->row == row
                          : slider_->maximum() == last && slider_->hasFocus() &&
                                nearest != nullptr && 2 * slider_->value() >= nearest->row + last;
  const QSignalBlocker quiet(slider_);
  slider_->setMaximum(last);
  if (!slider_->isSliderDown() && !agrees) slider_->setValue(row);
  slider_->setEnabled(recorded);
  slider_->setToolTip(traced && !recorded ? tr("The iterates of this run are not in memory.")
                                          : QString());
  best_->setEnabled(recorded && run->bestRow);
  stopHere_->setEnabled(session_.runs().cursor() && run->parts == 1);

  QString text = QStringLiteral("–");
  if (traced && run->parts > 1) {
    text = tr("%1 of part %2 / %3")
               .arg(run->trace[row].record.iteration)
               .arg(run->trace[row].part + 1)
               .arg(run->parts);
  } else if (traced) {
    text = tr("%1 / %2").arg(row).arg(last);
  }
  count_->setText(text);
  count_->setMinimumWidth(
      fontMetrics().horizontalAdvance(QStringLiteral("%1 / %1").arg(std::max(last, 100))) + 4);
  update();
}

void TimelineBar::paintEvent(QPaintEvent*) {
  const Run* run = session_.runs().selected();
  if (run == nullptr || !run->bestRow || slider_->maximum() == 0) return;
  constexpr double handleRadius = 7;  // As the style sheet draws it.
  const QRectF groove = QRectF(slider_->geometry()).adjusted(handleRadius, 0, -handleRadius, 0);
  const QPointF tip(groove.left() + groove.width() * *run->bestRow / slider_->maximum(),
                    groove.center().y() - handleRadius);
  const QPointF mark[] = {tip, tip + QPointF(-4.5, -6), tip + QPointF(4.5, -6)};
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(theme().colours().good);
  painter.drawPolygon(mark, 3);
}

}  // namespace proxlens::ui
