#pragma once

#include <QCoreApplication>
#include <map>

#include "core/workflow/study/race.h"
#include "ui/plots/trace_chart.h"
#include "ui/tuning/reference_run.h"
#include "ui/tuning/study_page.h"

class QBoxLayout;
class QComboBox;
class QSpinBox;
class QTabWidget;

namespace proxlens::ui {

class ContactSheet;
class CurvePlot;
class DifferenceTable;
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
  void resizeEvent(QResizeEvent* event) override;

  QWidget* buildEntries();
  QWidget* buildResults();
  void enter(const std::vector<Choice>& methods);
  std::vector<Choice> racedMethods() const;
  void finish(Standings standings, const std::vector<QImage>& pictures,
              std::shared_ptr<const MethodRace> race);
  bool hasReferenceFor(const Recipe& raced) const;
  void shareReference();
  void takeReference(const MinimumEstimates& minima, bool whole);
  void showRecord(const RaceRecord& record);
  void showMinimum();
  void showTables();
  void placeSheet();
  void showModel(const ChannelRecipe& model);
  void adopt(int index);
  void display();

  std::shared_ptr<RaceFeed> feed_;
  std::optional<Recipe> planned_;  // The model of the race under way.
  std::vector<Racer> racers_;
  std::vector<std::vector<TraceRow>> traces_;  // One for each racer.
  std::optional<Standings> standings_;
  std::shared_ptr<const GapScale> gaps_;  // Of the standings.
  std::map<std::string, int> colours_;    // Of every method that has raced, with its parameters.
  ReferenceRun referenceRun_;
  bool referenceWhole_ = false;  // That of the session's race ran to its end.
  MethodList* methods_ = nullptr;
  QSpinBox* iterations_ = nullptr;
  QCheckBox* reference_ = nullptr;
  QComboBox* abscissa_ = nullptr;
  QCheckBox* guides_ = nullptr;
  QLabel* model_ = nullptr;
  QBoxLayout* figures_ = nullptr;  // The plots and the sheet.
  CurvePlot* gap_ = nullptr;
  CurvePlot* quality_ = nullptr;
  ContactSheet* sheet_ = nullptr;
  QTabWidget* tables_ = nullptr;
  StandingsTable* table_ = nullptr;
  DifferenceTable* differences_ = nullptr;
};

}  // namespace proxlens::ui
