#pragma once

#include <QCoreApplication>
#include <QTreeWidget>
#include <vector>

#include "core/solvers/record.h"

namespace proxlens::ui {

// The trials of one search: the step, both sides of the test, and the verdict.
class TrialTable : public QTreeWidget {
  Q_DECLARE_TR_FUNCTIONS(TrialTable)

 public:
  explicit TrialTable(QWidget* parent = nullptr);

  // `step` names what the search shrinks.
  void setTrials(const QString& step, const std::vector<Trial>& trials);
  // "α = 100, 83.3": those of the first trials, where the table is too short for all its rows.
  QString stepsOutOfView() const;

  // As tall as its rows, up to a few.
  QSize sizeHint() const override;
  QSize minimumSizeHint() const override { return sizeHint(); }

 private:
  int rowsInView() const;
};

}  // namespace proxlens::ui
