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

  // As tall as its rows, up to a few.
  QSize sizeHint() const override;
  QSize minimumSizeHint() const override { return sizeHint(); }
};

}  // namespace proxlens::ui
