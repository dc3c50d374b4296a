#pragma once

#include <QWidget>
#include <vector>

#include "ui/session/session.h"

class QComboBox;

namespace proxlens::ui {

class ParameterField;

// Names the blur of a photograph as missed focus or a streak, with its radius, or its length and
// angle.
class ShapeFields : public QWidget {
  Q_OBJECT

 public:
  ShapeFields(Session& session, QWidget* parent);

 private:
  struct Field {
    ParameterField* widget;
    std::string key;  // Of the PSF's parameter.
  };

  void submit(const Choice& psf, const QString& gesture);
  Choice shownPsf() const;
  void showSettings();

  Session& session_;
  QComboBox* shape_;
  std::vector<Field> fields_;
};

}  // namespace proxlens::ui
