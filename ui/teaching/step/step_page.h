#pragma once

#include <QCoreApplication>
#include <QWidget>

#include "core/solvers/method.h"

class QLabel;
class QPushButton;
class QTabWidget;

namespace proxlens::ui {

class CodeBox;
class CurvePlot;
class FormulaLabel;
class Session;
class StepPictures;
class TrialTable;
struct Run;
struct StepSnapshot;

// Inside the step: the method's pseudocode with the numbers of the latest iteration, its trials,
// and its arrays as pictures. The solver records these only while the page is in view.
class StepPage : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(StepPage)

 public:
  explicit StepPage(Session& session, QWidget* parent = nullptr);

  // Takes the first step of a new run, unless there is a step to show or one on its way.
  void ensureStep();
  // Brings the line search to the front, or else the arrays.
  void setSearchShown(bool on);

 protected:
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

 private:
  QLayout* makeHeader();
  const StepSnapshot* snapshot() const;
  void refresh();
  void showCode(const Method& method, const StepSnapshot* step);
  void showSearch(const Run* run, const StepSnapshot* step, const Method& method);
  void showHistory(const Run* run, const StepSnapshot* step, const Method& method);

  Session& session_;
  QLabel* heading_ = nullptr;
  QPushButton* next_ = nullptr;
  FormulaLabel* objective_;
  CodeBox* code_;
  QLabel* verdict_;
  TrialTable* trials_;
  CurvePlot* history_;
  CurvePlot* search_;
  StepPictures* pictures_;
  QTabWidget* views_;
};

// Ends any run, and pauses a new one after its first iteration.
void stepFromTheStart(Session& session);

}  // namespace proxlens::ui
