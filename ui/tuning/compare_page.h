#pragma once

#include <QCoreApplication>

#include "core/workflow/study/race.h"
#include "ui/plots/trace_chart.h"
#include "ui/tuning/study_page.h"

class QComboBox;
class QSpinBox;

namespace proxlens::ui {

class ContactSheet;
class CurvePlot;
class MethodList;
class RaceFeed;
class StandingsTable;

// Races the ticked methods on the session's model, and keeps their results as runs.
class ComparePage final : public StudyPage {
  Q_DECLARE_TR_FUNCTIONS(ComparePage)

 public:
  explicit ComparePage(Workbench& workbench);

 private:
  Job prepare(const Input& input) override;
  void collect() override;
  void clear() override;
  const StudyBasis* showStored() override;
  bool holdsFor(const Recipe& recipe) const override;
  void markOutdated(bool outdated) override;
  std::string csv() const override;
  QImage sheet() const override;
  void showEvent(QShowEvent* event) override;

  QWidget* buildEntries();
  QWidget* buildResults();
  void finish(Standings standings, const std::vector<QImage>& pictures);
  void showModel(const ChannelRecipe& model);
  void adopt(int index);
  void display();

  std::shared_ptr<RaceFeed> feed_;
  std::vector<Racer> racers_;
  std::vector<std::vector<TraceRow>> traces_;  // One for each racer.
  std::optional<Standings> standings_;
  MethodList* methods_ = nullptr;
  QSpinBox* iterations_ = nullptr;
  QCheckBox* reference_ = nullptr;
  QComboBox* abscissa_ = nullptr;
  QCheckBox* guides_ = nullptr;
  QLabel* model_ = nullptr;
  CurvePlot* gap_ = nullptr;
  CurvePlot* quality_ = nullptr;
  ContactSheet* sheet_ = nullptr;
  StandingsTable* table_ = nullptr;
};

}  // namespace proxlens::ui
