#pragma once

#include <QCoreApplication>
#include <QListWidget>

#include "core/races/racing.h"

namespace proxlens::ui {

// The problems to tick for a race: the user's own, and then those of the papers.
class ProblemList : public QListWidget {
  Q_DECLARE_TR_FUNCTIONS(ProblemList)

 public:
  ProblemList();

  void add(PosedProblem problem);  // Ticked.
  // Of those that are ticked. A source owns all that it needs.
  std::vector<ProblemSource> sources(bool quick) const;
  std::vector<Capabilities> offers();

 private:
  std::vector<PosedProblem> own_;             // One for each of the first rows.
  std::map<QString, Capabilities> ofPapers_;  // As far as they were needed.
};

}  // namespace proxlens::ui
