#pragma once

#include <QCoreApplication>
#include <QTimer>
#include <QWidget>
#include <filesystem>

#include "core/races/race_set.h"
#include "ui/session/background.h"

class QCheckBox;
class QComboBox;
class QLabel;
class QPushButton;
class QSpinBox;
class QTableWidget;

namespace proxlens::ui {

class CurvePlot;
class MethodList;
class ProblemList;
class Workbench;

// Races methods on the papers' problems and on the user's matrices, and shows those runs beside
// traces from files and the runs on the picture.
class RacesPage : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(RacesPage)

 public:
  explicit RacesPage(Workbench& workbench);

  const RaceSet& races() const { return races_; }
  // Runs on the picture that start alike come with them.
  void add(RaceSet theirs);

 private:
  struct Mailbox;
  enum class Saved { table, traces };

  void showEvent(QShowEvent* event) override;
  QWidget* buildEntries();
  QWidget* buildResults();
  void followProblems();
  void start();
  void end();
  RaceSet pictureRuns() const;
  void take(RaceSet more, const Joining& how);
  double targetGap() const;
  void display();
  void save(Saved what);

  Workbench& workbench_;
  RaceSet races_;
  ProblemList* problems_ = nullptr;
  MethodList* methods_ = nullptr;
  QSpinBox* iterations_ = nullptr;
  QSpinBox* seeds_ = nullptr;
  QCheckBox* quick_ = nullptr;
  QPushButton* run_ = nullptr;
  std::vector<QPushButton*> needingRaces_;
  QComboBox* shown_ = nullptr;
  QComboBox* quantity_ = nullptr;
  QComboBox* work_ = nullptr;
  QComboBox* target_ = nullptr;
  CurvePlot* curves_ = nullptr;
  CurvePlot* profile_ = nullptr;
  QTableWidget* table_ = nullptr;
  QLabel* status_ = nullptr;
  std::shared_ptr<Mailbox> mailbox_;  // Null unless a race is under way.
  QTimer timer_;
  Background background_;
};

// Shows a saved race or a trace on that page. Throws InputError.
void openRaces(Workbench& workbench, const std::filesystem::path& path);

}  // namespace proxlens::ui
