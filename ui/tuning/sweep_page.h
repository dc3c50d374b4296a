#pragma once

#include <QCoreApplication>

#include "ui/plots/sweep_views.h"
#include "ui/tuning/study_page.h"

class QComboBox;

namespace proxlens::ui {

class AxisFields;
class CurvePlot;

// Tries a range of one or two settings. A click on a picture or on the plot adopts its values.
class SweepPage final : public StudyPage {
  Q_DECLARE_TR_FUNCTIONS(SweepPage)

 public:
  explicit SweepPage(Workbench& workbench);

 private:
  class Feed;

  Job prepare(const Input& input) override;
  void collect() override;
  void clear() override;
  const StudyBasis* showStored() override;
  bool holdsFor(const Recipe& recipe) const override;
  void markOutdated(bool outdated) override;
  std::string csv() const override { return sweepCsv(sweep_); }
  QImage sheet() const override { return sheet_->toImage(); }

  void layOut();
  void offerSettings();
  SweepPlot plotKind() const;
  void choosePlot(std::size_t axes, bool truth);
  void adopt(int cell);
  void adoptNearest(double x, double y);
  void display();

  std::shared_ptr<Feed> feed_;
  Sweep sweep_;
  std::vector<QImage> pictures_;
  AxisFields* first_;
  AxisFields* second_;
  ContactSheet* sheet_;
  QComboBox* plots_;
  CurvePlot* plot_;
  QLabel* hint_;
};

}  // namespace proxlens::ui
