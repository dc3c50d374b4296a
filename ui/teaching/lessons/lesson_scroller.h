#pragma once

#include <QScrollArea>

namespace proxlens::ui {

// A lesson's column, made to be read by keyboard too: the Tab key goes down the page, and brings
// the text that belongs to each control into view with it.
class LessonScroller : public QScrollArea {
 public:
  LessonScroller();

  // With `keepPlace`, it is the same page made again, and the scroll and the focus stay.
  void setPage(QWidget* page, bool keepPlace);
  // Scrolls as little as will show both. Where they do not fit, the first is at the top.
  void bringIntoView(QWidget* first, QWidget* last);

 protected:
  bool focusNextPrevChild(bool next) override;
  void resizeEvent(QResizeEvent* event) override;

 private:
  QList<QWidget*> controls() const;
  int topOf(const QWidget* part) const;
  void scrollOver(int top, int bottom);
  void settleLayout();
};

}  // namespace proxlens::ui
