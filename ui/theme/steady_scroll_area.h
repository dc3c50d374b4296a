#pragma once

#include <QPointer>
#include <QScrollArea>

namespace proxlens::ui {

// A column of controls that scrolls. The control under the mouse keeps its place on the screen when
// the rows above it grow, shrink, come or go.
class SteadyScrollArea : public QScrollArea {
 public:
  SteadyScrollArea();

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  void hold(QWidget* control);
  void release();
  void follow();
  void allow(int position);

  QPointer<QWidget> held_;
  int heldAt_ = 0;      // From the top of the content.
  int usualRange_ = 0;  // As far as the content alone would scroll.
  bool allowing_ = false;
};

}  // namespace proxlens::ui
