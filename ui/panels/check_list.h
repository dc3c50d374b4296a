#pragma once

#include <QWidget>

class QLabel;
class QToolButton;

namespace proxlens::ui {

class Session;

// How the selected result fared in its checks: one line, which unfolds to all of them. It is hidden
// while there is no result.
class CheckList : public QWidget {
  Q_OBJECT

 public:
  explicit CheckList(Session& session);

 private:
  void refresh();

  Session& session_;
  QToolButton* summary_;
  QLabel* details_;
};

}  // namespace proxlens::ui
