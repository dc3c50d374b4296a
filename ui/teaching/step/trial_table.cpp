#include "ui/teaching/step/trial_table.h"

#include <QHeaderView>
#include <QTimer>

#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

// Near the minimum the two sides agree in their first digits, and it is the rest that decides.
int digitsToTellApart(double first, double second) {
  constexpr int most = 9;
  int digits = 4;
  while (digits < most && shortNumber(first, digits) == shortNumber(second, digits)) ++digits;
  return digits;
}

}  // namespace

TrialTable::TrialTable(QWidget* parent) : QTreeWidget(parent) {
  setObjectName("trials");
  setAccessibleName(tr("Trials of the search"));
  setRootIsDecorated(false);
  setUniformRowHeights(true);
  setSelectionMode(NoSelection);
  setColumnCount(6);
  setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
  setStyleSheet("QTreeView::item { padding: 1px 5px; }");
  header()->setMinimumSectionSize(16);
  header()->setSectionResizeMode(QHeaderView::ResizeToContents);
}

// A long search leaves its room to the list of the other steps.
int TrialTable::rowsInView() const {
  return topLevelItemCount() <= 7 ? topLevelItemCount() : theme().presentation() ? 2 : 4;
}

QString TrialTable::stepsOutOfView() const {
  constexpr int most = 60;
  const int hidden = topLevelItemCount() - rowsInView();
  if (hidden == 0) return {};
  QStringList steps;
  for (int row = 0; row < std::min(hidden, most); ++row) steps << topLevelItem(row)->text(1);
  if (hidden > most) steps << tr("and %1 more").arg(hidden - most);
  return headerItem()->text(1) + " = " + steps.join(", ");
}

QSize TrialTable::sizeHint() const {
  const int rows = rowsInView();
  return {200, header()->sizeHint().height() + rows * sizeHintForRow(0) + 2 * frameWidth()};
}

void TrialTable::setTrials(const QString& step, const std::vector<Trial>& trials) {
  clear();
  setHeaderLabels({tr("Trial"), step, tr("Left side"), {}, tr("Right side"), {}});
  for (const Trial& trial : trials) {
    const int digits = digitsToTellApart(trial.left, trial.right);
    const bool below = trial.left <= trial.right;
    // A test allows for round-off, so it may accept a left side that is larger by a hair.
    const QString relation = below ? "≤" : trial.accepted ? "≈" : ">";
    // An exact or a Wolfe search also refuses a trial for the slope there.
    auto* item = new QTreeWidgetItem(
        this, {QString::number(topLevelItemCount() + 1), shortNumber(trial.step),
               shortNumber(trial.left, digits), relation, shortNumber(trial.right, digits),
               trial.accepted ? tr("✓ accepted")
               : below        ? tr("✗ too steep")
                              : tr("✗ refused")});
    item->setForeground(5, trial.accepted ? theme().colours().good : theme().colours().bad);
  }
  updateGeometry();
  // The accepted trial is the last, and the table has its new height only after the layout.
  QTimer::singleShot(0, this, &QTreeWidget::scrollToBottom);
}

}  // namespace proxlens::ui
