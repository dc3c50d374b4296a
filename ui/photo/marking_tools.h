#pragma once

#include <QWidget>
#include <array>

#include "core/image/selection.h"
#include "ui/session/session.h"

class QCheckBox;
class QSlider;
class QToolButton;

namespace proxlens::ui {

class PicturePage;

// A rectangle for the region, its crop, the tools of the selection, and a brush for the mask. It
// also draws their marks.
class MarkingTools : public QWidget {
  Q_OBJECT

 public:
  MarkingTools(Session& session, PicturePage& page);

 protected:
  void hideEvent(QHideEvent* event) override;

 private:
  void takeUp(QToolButton* tool);  // Null puts all down.
  std::optional<SelectionMark::Kind> selecting() const;
  void markSubject(QPointF place);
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
  std::array<QToolButton*, 3> selectors_;  // For each kind of mark.
  QToolButton* unselect_;
  QToolButton* brush_;
  QToolButton* erase_;
  QSlider* brushSize_;
  QToolButton* inHand_ = nullptr;
  Stroke stroke_;  // The one being painted.
};

}  // namespace proxlens::ui
