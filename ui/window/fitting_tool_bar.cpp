#include "ui/window/fitting_tool_bar.h"

#include <QAction>
#include <QActionEvent>
#include <QLayout>
#include <QToolButton>
#include <algorithm>
#include <ranges>
#include <utility>
#include <vector>

namespace proxlens::ui {

FittingToolBar::FittingToolBar(const QString& title, QStringList firstToYield)
    : QToolBar(title), firstToYield_(std::move(firstToYield)) {
  setObjectName("toolbar");
  setMovable(false);
  setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
}

void FittingToolBar::fit() {
  std::vector<QToolButton*> buttons;
  for (QAction* action : actions()) {
    if (auto* button = qobject_cast<QToolButton*>(widgetForAction(action))) {
      button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
      buttons.insert(buttons.begin(), button);
    }
  }
  std::ranges::stable_sort(buttons, {}, [this](const QToolButton* button) {
    const qsizetype turn = firstToYield_.indexOf(button->defaultAction()->objectName());
    return turn < 0 ? firstToYield_.size() : turn;
  });
  for (QToolButton* button : buttons) {
    layout()->invalidate();
    if (sizeHint().width() <= width()) break;
    button->setToolButtonStyle(Qt::ToolButtonIconOnly);
  }
}

void FittingToolBar::setHiddenTools(const QStringList& names) {
  if (all_.isEmpty()) all_ = actions();
  if (std::exchange(hidden_, names) == names) return;
  QAction* next = nullptr;
  for (QAction* action : all_ | std::views::reverse) {
    if (names.contains(action->objectName())) {
      removeAction(action);
      continue;
    }
    if (!actions().contains(action)) insertAction(next, action);
    // A line stands only between two buttons.
    if (action->isSeparator())
      action->setVisible(next != nullptr && !next->objectName().isEmpty() &&
                         action != actions()[0]);
    next = action;
  }
  fit();
}

void FittingToolBar::actionEvent(QActionEvent* event) {
  QToolBar::actionEvent(event);
  if (auto* button = qobject_cast<QToolButton*>(widgetForAction(event->action()))) {
    button->setFocusPolicy(Qt::TabFocus);
    button->setPopupMode(QToolButton::InstantPopup);
  }
}

void FittingToolBar::resizeEvent(QResizeEvent* event) {
  QToolBar::resizeEvent(event);
  fit();
}

}  // namespace proxlens::ui
