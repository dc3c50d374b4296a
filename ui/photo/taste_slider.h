#pragma once

#include <QWidget>

#include "ui/session/session.h"

class QSlider;

namespace proxlens::ui {

// One parameter of the recipe in plain words, from an eighth of its usual value to eight times it.
class TasteSlider : public QWidget {
  Q_OBJECT

 public:
  struct Spec {
    QString name;
    QString less;  // What less of the parameter looks like, and more.
    QString more;
    QString help;
    Choice ChannelRecipe::*member = nullptr;
    Choice entry;  // The one that has the parameter. It replaces an `auto`.
    const char* key = "";
    double usual = 1;
  };

  TasteSlider(Session& session, Spec spec);

 private:
  void submit(int position);
  void showSettings();

  Session& session_;
  Spec spec_;
  QSlider* slider_;
};

}  // namespace proxlens::ui
