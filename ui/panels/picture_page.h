#pragma once

#include <QWidget>

#include "ui/session/background.h"
#include "ui/viewer/picture_view.h"
#include "ui/viewer/projection.h"
#include "ui/workbench/workbench.h"

class QGridLayout;
class QLabel;

namespace proxlens::ui {

class DisplayBar;
class FormulaLabel;
struct Subject;

// The middle of the window: the selected run in the chosen view, its timeline and its objective.
class PicturePage : public QWidget {
  Q_OBJECT

 public:
  explicit PicturePage(Session& session);

  void setView(View view);
  const Display& display() const;
  std::size_t channel() const;  // The one in view, whatever the time point.
  PictureView& picture() const { return *picture_; }
  // While there is a tool, clicks or drags on the picture become `picked`.
  void setPickTool(std::optional<PictureView::Tool> tool);

  // The same with `marked`, for a region or a mask. It comes before a pick tool.
  void setMarkTool(std::optional<PictureView::Tool> tool);
  // What stands around the picture.
  struct Shown {
    bool tones = true;  // Contrast, levels and the colour map.
    bool timeline = true;
    bool formula = true;
  };
  void setShown(const Shown& shown);
  // The flaws and the stars of the selected run, drawn over the picture.
  void setFindingsShown(bool on);

 signals:
  void marked(QLineF figure, bool finished);
  void picked(QLineF figure, bool finished);
  void channelChanged();
  void sliceChanged();
  void pointed(const QString& reading);  // The place and the value under the mouse.

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  void connectViews();
  void refresh();
  void showPair(PictureView& view, const Display& wanted) const;
  void showSideViews();
  void arrangeSideViews(const Shape& shape, double aspect);
  void derive();
  void showProfile();
  void showFormula();
  void showFindings();
  Metadata metadata() const;  // With the voxel size that was typed.
  void reportViewport();
  void reportValue(QPointF place, int side);
  const Subject& shownSubject() const;
  std::vector<Picture> before() const;  // The data, or the rival run.
  QString beforeCaption() const;
  QString afterCaption() const;

  // The main view's stretch in the grid, against which the others' are set.
  static constexpr int mainStretch = 1000;

  Session& session_;
  PictureView* picture_;
  DisplayBar* bar_;
  QWidget* timeline_ = nullptr;
  QGridLayout* grid_;
  PictureView* below_;   // x across, z down.
  PictureView* beside_;  // z across, y down.
  CurvePlot* profile_;
  FormulaLabel* formula_;
  std::optional<PictureView::Tool> pickTool_;
  std::optional<PictureView::Tool> markTool_;
  QPointF crosshair_;
  QLineF line_;
  Index channel_ = 0;
  Index slice_ = 0;
  View view_ = View::wipe;
  bool findingsShown_ = false;
  std::tuple<int, Index, Index> findingsOf_;  // The run, the slice and the channel.
  mutable Projector projector_;
  bool derivedStale_ = false;
  Background deriver_;
};

}  // namespace proxlens::ui
