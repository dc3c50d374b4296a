#pragma once

#include <QImage>
#include <QWidget>
#include <optional>
#include <vector>

#include "ui/viewer/render.h"

namespace proxlens::ui {

struct Tile {
  QImage picture;  // Null while it is awaited.
  QString caption;
  QString figure;  // Such as its PSNR.
  QColor colour;   // Of a swatch before the caption, if valid.
  bool best = false;
};

// For as long as the image lasts.
inline Picture borrowedPicture(const Image& image) {
  return Picture(std::shared_ptr<const Image>(std::shared_ptr<void>(), &image));
}

// The picture for one of `count` tiles, no larger than a tile can use.
QImage thumbnail(const Picture& picture, const Display& display, std::size_t count = 1);

// Pictures in a grid. The wheel and a drag zoom and pan them all together.
class ContactSheet : public QWidget {
  Q_OBJECT

 public:
  explicit ContactSheet(QWidget* parent = nullptr);

  const std::vector<Tile>& tiles() const { return tiles_; }
  // With no `columns`, as many as make the pictures largest.
  void setTiles(std::vector<Tile> tiles, int columns = 0);
  std::optional<int> selected() const { return selected_; }
  void setSelected(std::optional<int> index);
  void setMessage(const QString& message);  // Shown while there is no tile.

  QRect tileRect(int index) const;
  // The whole sheet with its pictures at about their own size.
  QImage toImage() const;

 signals:
  void picked(int index);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  struct Grid {
    int columns = 1;
    QSize picture;
    int captionLines = 1;
    QSize cell;  // Picture, caption and gap.
    QPoint origin;

    QRect pictureRect(int index) const;
  };

  QSize pictureSize() const;
  Grid gridOf(int columns, QSize picture) const;
  Grid fittedGrid() const;
  void paintTile(QPainter& painter, const Grid& grid, int index) const;
  void moveView(double zoom, QPointF centre);

  std::vector<Tile> tiles_;
  int columns_ = 0;
  std::optional<int> selected_;
  QString message_;
  double zoom_ = 1;
  QPointF centre_{0.5, 0.5};  // As fractions of a picture.
  QPointF pressed_;
  bool dragged_ = false;
};

}  // namespace proxlens::ui
