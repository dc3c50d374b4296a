#pragma once

#include <QScrollArea>

#include "core/recipe/recipe.h"
#include "ui/workbench/workbench.h"

class QCheckBox;
class QComboBox;
class QLabel;
class QVBoxLayout;

namespace proxlens::ui {

class ChoiceForm;
class ParameterField;
class PicturePage;

// What inspection found in the frame, the switches that overrule it, and how the file is read.
class FramePanel : public QScrollArea {
  Q_OBJECT

 public:
  FramePanel(Workbench& workbench, PicturePage& page);

 protected:
  void showEvent(QShowEvent* event) override;
  void hideEvent(QHideEvent* event) override;

 private:
  QComboBox* addList(const QString& name, const QString& title, const QString& help);
  ParameterField* addLength(const char* key, const QString& label, const QString& help);
  ParameterField* addStrength(const char* key, double Recipe::*member, const QString& label,
                              const QString& help);
  void addHeading(const QString& text);
  void rearrange();
  void submitVoxel();
  void showSettings();
  void showFindings();

  Workbench& workbench_;
  Session& session_;
  PicturePage& page_;
  QVBoxLayout* column_;
  QLabel* found_;
  QCheckBox* overlay_;
  QComboBox* kind_;
  QComboBox* pages_;
  QComboBox* mosaic_;
  ParameterField* pixel_;
  ParameterField* spacing_;
  ParameterField* starStrength_;
  ParameterField* nebulaStrength_;
  ParameterField* starWidth_;
  ChoiceForm* flaws_;
};

}  // namespace proxlens::ui
