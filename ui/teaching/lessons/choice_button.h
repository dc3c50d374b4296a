#pragma once

#include "ui/teaching/lessons/try_button.h"

namespace proxlens::ui {

// One choice of a prediction. Unlike a radio button it wraps its label, and arrow keys pass over it
// without choosing it.
class ChoiceButton : public TryButton {
 public:
  using TryButton::TryButton;

  // Once the answer is out, it shows whether it is the right one, and takes no more clicks.
  void settle(bool right);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  QMargins textMargins() const override;

 private:
  bool right_ = false;
};

}  // namespace proxlens::ui
