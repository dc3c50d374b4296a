#pragma once

#include "ui/forms/parameter_field.h"

namespace proxlens::ui {

class Session;

// The width of the PSF `seeing`, which starts at the fitted value. It shows only while the settings
// name that PSF, or `auto` has become it.
class SeeingSlider : public ParameterField {
  Q_OBJECT

 public:
  SeeingSlider(Session& session, QWidget* parent);

 private:
  void submit();
  void showSettings();

  Session& session_;
  bool wasFitted_ = false;  // As of the last run of this picture that got so far.
};

}  // namespace proxlens::ui
