#pragma once

#include <QCoreApplication>
#include <QWidget>
#include <array>
#include <functional>

#include "ui/window/workspace.h"

class QBoxLayout;

namespace proxlens::ui {

// What the window opens on: a card for each workspace.
class StartPage : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(StartPage)

 public:
  StartPage();

  void addButton(Workspace workspace, const QString& name, const QString& text,
                 std::function<void()> act);

 private:
  std::array<QBoxLayout*, 3> cards_{};
};

}  // namespace proxlens::ui
