#pragma once

#include <QWidget>

#include "ui/session/session.h"

class QCheckBox;
class QLabel;

namespace proxlens::ui {

// Says when a network may invent detail, and has the switch that stops it.
class EvidenceSwitch : public QWidget {
  Q_OBJECT

 public:
  explicit EvidenceSwitch(Session& session);

 private:
  void submit(bool evidence);
  void showSettings();

  Session& session_;
  QLabel* caution_;
  QCheckBox* switch_;
};

}  // namespace proxlens::ui
