#pragma once

#include <QAbstractButton>

namespace proxlens::ui {

// A lesson's button. Unlike a push button it wraps its label, and it stays marked once pressed.
class TryButton : public QAbstractButton {
 public:
  explicit TryButton(const QString& label, QWidget* parent = nullptr);

  QSize sizeHint() const override;
  int heightForWidth(int width) const override;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void nextCheckState() override {}  // The mark waits until the button has done its work.

 private:
  QMargins textMargins() const;

  QString label_;
};

}  // namespace proxlens::ui
