#include "ui/photo/candidate_tile.h"

#include <QPainter>

#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

constexpr int leastSide = 64;
constexpr double border = 3;

}  // namespace

CandidateTile::CandidateTile() {
  setCheckable(true);
  setCursor(Qt::PointingHandCursor);
  setAttribute(Qt::WA_Hover);
  QSizePolicy policy(QSizePolicy::Expanding, QSizePolicy::Preferred);
  policy.setHeightForWidth(true);
  policy.setRetainSizeWhenHidden(true);
  setSizePolicy(policy);
}

void CandidateTile::setDetail(const QImage& detail) {
  detail_ = detail;
  update();
}

void CandidateTile::setKernel(const QImage& kernel) {
  kernel_ = kernel;
  update();
}

QSize CandidateTile::sizeHint() const {
  return {leastSide, heightForWidth(leastSide)};
}

int CandidateTile::heightForWidth(int width) const {
  return width + fontMetrics().height() + 2;
}

void CandidateTile::paintEvent(QPaintEvent*) {
  const Theme::Colours& colours = theme().colours();
  QPainter painter(this);
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  const QRectF frame(0, 0, width(), width());
  const QRectF inside = frame.adjusted(border, border, -border, -border);
  if (isChecked() || underMouse() || hasFocus()) {
    painter.setPen(Qt::NoPen);
    painter.setBrush(isChecked() ? colours.accent : colours.muted);
    painter.drawRoundedRect(frame, border + 1, border + 1);
  }
  painter.fillRect(inside, colours.canvas);
  // One pixel of the picture is one of the screen.
  QRectF shown({}, (inside.size() * devicePixelRatioF()).boundedTo(detail_.size()));
  QRectF target({}, shown.size() / devicePixelRatioF());
  shown.moveTopLeft((QRectF(detail_.rect()).center() - shown.center()).toPoint());
  target.moveTopLeft((inside.center() - target.center()).toPoint());
  painter.drawImage(target, detail_, shown);
  QRectF corner({}, inside.size() * 0.28);
  corner.moveBottomRight(inside.bottomRight());
  painter.drawImage(corner, kernel_);
  if (isChecked()) {
    const QRect badge(inside.topLeft().toPoint(), QSize(16, 16) * theme().scale());
    painter.fillRect(badge, colours.accent);
    ui::icon("tick").paint(&painter, badge);
  }
  painter.setPen(isChecked() ? colours.text : colours.muted);
  painter.drawText(rect(), Qt::AlignHCenter | Qt::AlignBottom,
                   fontMetrics().elidedText(text(), Qt::ElideRight, width()));
}

}  // namespace proxlens::ui
