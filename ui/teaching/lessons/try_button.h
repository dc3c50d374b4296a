#pragma once

#include <QAbstractButton>
#include <QTextDocument>

namespace proxlens::ui {

// A lesson's button. Unlike a push button it wraps its label, and it stays marked once pressed.
class TryButton : public QAbstractButton {
 public:
  // The label as it was written, and as RichText gives it.
  TryButton(const QString& label, const QString& html);

  QSize sizeHint() const override;
  int heightForWidth(int width) const override;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void nextCheckState() override {}  // The mark waits until the button has done its work.
  void keyPressEvent(QKeyEvent* event) override;
  virtual QMargins textMargins() const;
  void drawLabel(QPainter& painter, const QColor& colour) const;

 private:
  void layOutLabel(int width) const;

  mutable QTextDocument label_;
};

}  // namespace proxlens::ui
