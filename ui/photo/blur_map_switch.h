#pragma once

#include <QCheckBox>

#include "ui/session/session.h"

namespace proxlens::ui {

class PicturePage;

// Lays the map of the blur over the picture. It shows only while there is one.
class BlurMapSwitch : public QCheckBox {
  Q_OBJECT

 public:
  BlurMapSwitch(Session& session, PicturePage& page, QWidget* parent);

 private:
  void follow();

  Session& session_;
  PicturePage& page_;
  SharedVerdict shown_;
};

}  // namespace proxlens::ui
