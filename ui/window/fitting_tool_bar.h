#pragma once

#include <QStringList>
#include <QToolBar>

namespace proxlens::ui {

// Keeps every button in view: where room is short, buttons give up their names and keep their
// icons.
class FittingToolBar : public QToolBar {
 public:
  // The actions, by object name, in the order in which they do so. Any others follow, from the
  // right.
  FittingToolBar(const QString& title, QStringList firstToYield);

  void fit();  // For a change of type or icons; it follows its width by itself.
  // Takes these actions off the bar, and brings back any others. They stay in their menus.
  void setHiddenTools(const QStringList& names);

 protected:
  void actionEvent(QActionEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  QStringList firstToYield_;
  QStringList hidden_;
  QList<QAction*> all_;
};

}  // namespace proxlens::ui
