#include "ui/plots/contact_sheet.h"

#include <QMouseEvent>
#include <QPainter>
#include <algorithm>
#include <cmath>

#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

constexpr int gap = 8;
constexpr int largestThumbnail = 512;
constexpr int widestImage = 4096;
constexpr double mostZoom = 16;

QString figureOf(const Tile& tile) {
  return (tile.best ? "★ " : "") + tile.figure;
}

}  // namespace

QImage thumbnail(const Picture& picture, const Display& display, std::size_t count) {
  const int side = std::min(largestThumbnail, qRound(widestImage / std::sqrt(count)));
  return render(picture, display, planeSize(picture.frame, display.plane).boundedTo({side, side}));
}

ContactSheet::ContactSheet(QWidget* parent) : QWidget(parent) {
  setFocusPolicy(Qt::StrongFocus);
  setMinimumSize(160, 110);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  connect(&theme(), &Theme::changed, this, qOverload<>(&QWidget::update));
}

void ContactSheet::setTiles(std::vector<Tile> tiles, int columns) {
  tiles_ = std::move(tiles);
  columns_ = columns;
  if (selected_ >= std::ssize(tiles_)) selected_.reset();
  setCursor(tiles_.empty() ? Qt::ArrowCursor : Qt::PointingHandCursor);
  update();
}

void ContactSheet::setSelected(std::optional<int> index) {
  selected_ = index;
  update();
}

void ContactSheet::setMessage(const QString& message) {
  message_ = message;
  update();
}

QRect ContactSheet::Grid::pictureRect(int index) const {
  return {origin + QPoint(index % columns * cell.width(), index / columns * cell.height()),
          picture};
}

QSize ContactSheet::pictureSize() const {
  return tiles_.empty() || tiles_[0].picture.isNull() ? QSize(256, 256) : tiles_[0].picture.size();
}

ContactSheet::Grid ContactSheet::gridOf(int columns, QSize picture) const {
  const QFontMetrics metrics = fontMetrics();
  const bool crowded = std::ranges::any_of(tiles_, [&](const Tile& tile) {
    const int swatch = tile.colour.isValid() ? metrics.height() : 0;
    return swatch + metrics.horizontalAdvance(tile.caption + "  " + figureOf(tile)) >
           picture.width();
  });
  const int lines = crowded ? 2 : 1;
  return {columns,
          picture,
          lines,
          picture + QSize(gap, gap + 2 + lines * metrics.height()),
          {gap, gap}};
}

ContactSheet::Grid ContactSheet::fittedGrid() const {
  const int count = std::max(static_cast<int>(tiles_.size()), 1);
  const QSize room = size() - QSize(gap, gap);
  const int mostColumns = columns_ > 0 ? columns_ : count;
  Grid best;
  for (int columns = std::max(columns_, 1); columns <= mostColumns; ++columns) {
    const int rows = (count + columns - 1) / columns;
    Grid grid = gridOf(columns, {widestImage, 1});
    // A smaller picture may need a second line of caption, which makes it smaller still.
    for (int pass = 0; pass < 2; ++pass) {
      const QSize most =
          QSize(room.width() / columns, room.height() / rows) - (grid.cell - grid.picture);
      grid = gridOf(
          columns,
          pictureSize().scaled(most.expandedTo({1, 1}), Qt::KeepAspectRatio).expandedTo({1, 1}));
    }
    grid.origin += QPoint(room.width() - columns * grid.cell.width(),
                          room.height() - rows * grid.cell.height()) /
                   2;
    if (grid.picture.width() >= best.picture.width()) best = grid;
  }
  return best;
}

QRect ContactSheet::tileRect(int index) const {
  return fittedGrid().pictureRect(index);
}

void ContactSheet::paintTile(QPainter& painter, const Grid& grid, int index) const {
  const Theme::Colours& colours = theme().colours();
  const Tile& tile = tiles_[index];
  const QRect place = grid.pictureRect(index);
  painter.fillRect(place, colours.line);
  if (!tile.picture.isNull()) {
    const QSizeF whole = tile.picture.size();
    QRectF part({}, whole / zoom_);
    part.moveCenter({centre_.x() * whole.width(), centre_.y() * whole.height()});
    const QSize pixels = place.size() * painter.device()->devicePixelRatio();
    // Averaged where it shrinks, and with crisp pixels where it is much enlarged.
    const auto mode =
        pixels.width() < 2 * part.width() ? Qt::SmoothTransformation : Qt::FastTransformation;
    const QRect source = part.toAlignedRect() & tile.picture.rect();
    painter.drawImage(place, tile.picture.copy(source).scaled(pixels, Qt::IgnoreAspectRatio, mode));
  }
  if (selected_ == index) {
    painter.setPen(QPen(colours.accent, 3, Qt::SolidLine, Qt::SquareCap, Qt::MiterJoin));
    painter.drawRect(place.adjusted(-1, -1, 0, 0));
  }

  const int height = fontMetrics().height();
  QRect line(place.left(), place.bottom() + 3, place.width(), height);
  QRect figureLine = line.translated(0, (grid.captionLines - 1) * height);
  if (tile.colour.isValid()) {
    painter.fillRect(QRect(line.left(), line.top() + height / 5, height * 3 / 5, height * 3 / 5),
                     tile.colour);
    line.setLeft(line.left() + height * 9 / 10);
  }
  // The figure stays by its own caption, away from that of the next tile.
  if (grid.captionLines == 1) {
    figureLine.setLeft(line.left() + fontMetrics().horizontalAdvance(tile.caption + "  "));
  }
  const auto write = [&](const QRect& rect, const QString& text, QColor colour) {
    painter.setPen(colour);
    painter.drawText(rect, Qt::AlignLeft,
                     fontMetrics().elidedText(text, Qt::ElideRight, rect.width() + 1));
  };
  write(line, tile.caption, colours.text);
  write(figureLine, figureOf(tile), tile.best ? colours.good : colours.muted);
}

void ContactSheet::paintEvent(QPaintEvent*) {
  QPainter painter(this);
  painter.fillRect(rect(), theme().colours().surface);
  if (tiles_.empty()) {
    painter.setPen(theme().colours().muted);
    painter.drawText(rect().adjusted(gap, 0, -gap, 0), Qt::AlignCenter | Qt::TextWordWrap,
                     message_);
  }
  if (!isEnabled()) painter.setOpacity(0.35);
  const Grid grid = fittedGrid();
  for (int index = 0; index < std::ssize(tiles_); ++index) paintTile(painter, grid, index);
}

QImage ContactSheet::toImage() const {
  const int count = std::max(static_cast<int>(tiles_.size()), 1);
  const int columns = columns_ > 0 ? columns_ : static_cast<int>(std::ceil(std::sqrt(count)));
  const int rows = (count + columns - 1) / columns;
  const QSize own = pictureSize();
  const int side = std::max(
      std::min(std::max(own.width(), own.height()), widestImage / std::max(columns, rows)), 160);
  const Grid grid = gridOf(columns, own.scaled(side, side, Qt::KeepAspectRatio).expandedTo({1, 1}));
  QImage image(gap + columns * grid.cell.width(), gap + rows * grid.cell.height(),
               QImage::Format_RGB32);
  image.fill(theme().colours().surface);
  QPainter painter(&image);
  painter.setFont(font());
  for (int index = 0; index < std::ssize(tiles_); ++index) paintTile(painter, grid, index);
  return image;
}

void ContactSheet::moveView(double zoom, QPointF centre) {
  zoom_ = std::clamp(zoom, 1.0, mostZoom);
  const double half = 0.5 / zoom_;
  centre_ = {std::clamp(centre.x(), half, 1 - half), std::clamp(centre.y(), half, 1 - half)};
  update();
}

void ContactSheet::wheelEvent(QWheelEvent* event) {
  const Grid grid = fittedGrid();
  const QPointF at = event->position() - grid.origin;
  // The spot under the cursor stays under it.
  const QPointF offset(std::fmod(at.x(), grid.cell.width()) / grid.picture.width() - 0.5,
                       std::fmod(at.y(), grid.cell.height()) / grid.picture.height() - 0.5);
  const double zoom =
      std::clamp(zoom_ * std::pow(1.25, event->angleDelta().y() / 120.0), 1.0, mostZoom);
  moveView(zoom, centre_ + offset / zoom_ - offset / zoom);
}

void ContactSheet::mousePressEvent(QMouseEvent* event) {
  pressed_ = event->position();
  dragged_ = false;
}

void ContactSheet::mouseMoveEvent(QMouseEvent* event) {
  const QPointF shift = event->position() - pressed_;
  if (!dragged_ && shift.manhattanLength() < 5) return;
  dragged_ = true;
  pressed_ = event->position();
  const QSize picture = fittedGrid().picture;
  moveView(zoom_,
           centre_ - QPointF(shift.x() / picture.width(), shift.y() / picture.height()) / zoom_);
}

void ContactSheet::mouseReleaseEvent(QMouseEvent* event) {
  if (dragged_ || event->button() != Qt::LeftButton) return;
  const Grid grid = fittedGrid();
  for (int index = 0; index < std::ssize(tiles_); ++index) {
    if (QRect(grid.pictureRect(index).topLeft(), grid.cell).contains(event->pos())) {
      emit picked(index);
      return;
    }
  }
}

void ContactSheet::keyPressEvent(QKeyEvent* event) {
  const int columns = fittedGrid().columns;
  int step = 0;
  switch (event->key()) {
    case Qt::Key_Left: step = -1; break;
    case Qt::Key_Right: step = 1; break;
    case Qt::Key_Up: step = -columns; break;
    case Qt::Key_Down: step = columns; break;
    case Qt::Key_Plus: return moveView(zoom_ * 1.5, centre_);
    case Qt::Key_Minus: return moveView(zoom_ / 1.5, centre_);
    default: return QWidget::keyPressEvent(event);
  }
  const int index = selected_ ? *selected_ + step : 0;
  if (index >= 0 && index < std::ssize(tiles_)) emit picked(index);
}

}  // namespace proxlens::ui
