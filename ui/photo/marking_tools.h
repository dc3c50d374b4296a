#pragma once

#include <QWidget>

#include "core/image/brush.h"
#include "ui/session/session.h"

class QCheckBox;
class QSlider;
class QToolButton;

namespace proxlens::ui {

class PicturePage;

// A rectangle for the region, its crop, and a brush for the mask. It also draws their marks.
class MarkingTools : public QWidget {
  Q_OBJECT

 public:
  MarkingTools(Session& session, PicturePage& page);

 protected:
  void hideEvent(QHideEvent* event) override;

 private:
  void takeUp(QToolButton* tool);  // Null puts both down.
  void markRegion(const QLineF& diagonal);
  void paint(const QLineF& figure, bool finished);
  void change(const std::function<void(Recipe&)>& edit);
  std::vector<Stroke> strokes() const;
  void showSettings();

  Session& session_;
  PicturePage& page_;
  QToolButton* rectangle_;
  QToolButton* whole_;
  QCheckBox* crop_;
  QToolButton* brush_;
  QToolButton* erase_;
  QSlider* brushSize_;
  Stroke stroke_;  // The one being painted.
};

}  // namespace proxlens::ui
