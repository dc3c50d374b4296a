#pragma once

#include <QWidget>
#include <optional>

#include "core/image/selection.h"
#include "ui/viewer/render.h"

namespace proxlens::ui {

// One picture, or two under a wipe or side by side, with zoom about the cursor and panning.
class PictureView : public QWidget {
  Q_OBJECT

 public:
  struct Side {
    std::vector<Picture> layers;
    Display display;
    QString caption;

    bool operator==(const Side&) const = default;
  };
  enum class Arrangement { wipe, sideBySide };
  // What the left button does. Any other button pans.
  enum class Tool { pan, point, line, circle, rectangle, brush };
  // What stays drawn over the picture, whatever the tool.
  struct Marks {
    std::optional<QRectF> region;
    bool cropped = false;  // What lies outside the region is dimmed.
    std::vector<Stroke> strokes;
    Selection selection;
  };
  // A translucent picture that is stretched over a part of the plane.
  struct Overlay {
    QImage picture;
    QRectF part;
  };

  // What inspection has found in the slice and the channel in view.
  struct Findings {
    std::vector<QRectF> missing;
    std::vector<QRectF> saturated;
    std::vector<QPointF> outliers;
    std::vector<QPointF> stars;

    bool operator==(const Findings&) const = default;
  };

  // Pictures of the blur at evenly spaced places, row by row.
  struct Kernels {
    struct One {
      QPointF place;
      QImage picture;
    };
    std::vector<One> all;
    QSizeF spacing;  // In pixels of the plane.
  };

  explicit PictureView(QWidget* parent = nullptr);

  // The zoom stays as it is while the frame keeps its size.
  void setPicture(const Picture& picture, const Display& display, const QString& caption = {});
  void setSides(Side first, std::optional<Side> second = {});
  const Side& side(int index) const { return panes_[index].side; }
  int sideCount() const { return static_cast<int>(panes_.size()); }
  void setArrangement(Arrangement arrangement);
  void setMessage(const QString& message);  // Shown in place of a picture.
  // The height of a pixel over its width, for stacks seen from the side.
  void setPixelAspect(double aspect);

  double wipe() const { return wipe_; }  // From 0 to 1, across the view.
  void setWipe(double fraction);

  double zoom() const;  // Pixels of the screen per pixel of the picture.
  bool fitted() const { return !zoom_; }
  void fit();
  void setZoom(double zoom, std::optional<QPointF> about = {});
  void centreOn(QPointF place);
  QRectF visiblePart() const;

  // Places are in pixels of the plane as stored; pixel (0, 0) spans 0 to 1.
  QPointF placeAt(QPointF position) const;
  QPointF positionOf(QPointF place, int side = 0) const;

  Tool tool() const { return tool_; }
  void setTool(Tool tool);
  // A figure drawn over the picture, in the shape of the tool.
  void setFigure(std::optional<QLineF> figure);
  void setMarks(Marks marks);
  void setOverlay(Overlay overlay);
  const Overlay& overlay() const { return overlay_; }
  void setFindings(Findings findings);
  const Findings& findings() const { return findings_; }
  void setKernels(Kernels kernels);
  const Kernels& kernels() const { return kernels_; }
  // The width of a pixel in nanometres, for the scale bar; 0 for none.
  void setPixelSize(double nanometres);
  QString scaleBarText() const;
  void setCrosshair(std::optional<QPointF> place);

  QSize sizeHint() const override { return {320, 240}; }

 signals:
  void viewChanged();
  void wipeMoved(double fraction);
  void hovered(QPointF place, int side);  // The side is −1 off the picture.
  void clicked(QPointF place);
  void dragged(QLineF line, bool finished);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void leaveEvent(QEvent* event) override;

 private:
  struct Pane {
    Side side;
    QImage rendered;
    QRectF renderedPart;
  };
  enum class Drag { none, pan, wipe, figure };

  QSizeF pictureSize() const;
  bool flipped() const;
  bool wiping() const;
  QRectF paneRect(int side) const;
  QRectF shownArea(int side) const;  // Where the visible part lies in the widget.
  double fittedZoom() const;
  QPointF scale() const;
  QPointF inPicture(QPointF offset) const;  // From pixels of the widget.
  double wipeX() const;
  bool onWipe(QPointF position) const;
  int sideAt(QPointF position) const;
  void moveView();
  void showCursorFor(QPointF position);
  void paintPane(QPainter& painter, int side);
  void paintMarks(QPainter& painter, int side) const;
  void paintOverlay(QPainter& painter, int side) const;
  void paintFindings(QPainter& painter, int side) const;
  void paintKernels(QPainter& painter, int side) const;
  double scaleBarLength() const;  // In nanometres.
  void paintScaleBar(QPainter& painter, const QRectF& area) const;
  void paintOverlays(QPainter& painter) const;

  std::vector<Pane> panes_;
  Arrangement arrangement_ = Arrangement::wipe;
  QString message_;
  double aspect_ = 1;
  double wipe_ = 0.5;
  std::optional<double> zoom_;  // Nothing while the picture is fitted.
  QPointF centre_;
  Tool tool_ = Tool::pan;
  std::optional<QLineF> figure_;
  Marks marks_;
  Overlay overlay_;
  Findings findings_;
  Kernels kernels_;
  double pixelSize_ = 0;
  std::optional<QPointF> crosshair_;
  Drag drag_ = Drag::none;
  QPointF pressed_;
  QPointF pressedPlace_;
};

}  // namespace proxlens::ui
