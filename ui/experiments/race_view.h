#pragma once

#include <QCoreApplication>
#include <QWidget>
#include <array>

#include "core/experiments/report.h"

class QComboBox;
class QListWidget;
class QPlainTextEdit;
class QTableWidget;
class QTabWidget;

namespace proxlens::ui {

class CurvePlot;

// One problem of an experiment: two of its plots, and under them its table, pictures and notes.
class RaceView : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(RaceView)

 public:
  explicit RaceView(QWidget* parent = nullptr);

  // `waiting` is written across the plots until the race has a curve.
  void setRace(const Race& race, const std::vector<std::string>& notes, const QString& waiting);

 private:
  void showFigures();
  void showTable(const Race& race);
  void showPictures(const Race& race);

  std::vector<Figure> figures_;
  QString waiting_;
  std::array<QComboBox*, 2> choosers_{};
  std::array<CurvePlot*, 2> plots_{};
  QTabWidget* tabs_;
  QTableWidget* table_;
  QListWidget* pictures_;
  QPlainTextEdit* notes_;
  std::vector<NamedPicture> shownPictures_;
};

}  // namespace proxlens::ui
