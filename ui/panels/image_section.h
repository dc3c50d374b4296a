#pragma once

#include <QCoreApplication>
#include <QWidget>

class QCheckBox;
class QLabel;
class QToolButton;

namespace proxlens::ui {

class ChoiceForm;
class ParameterField;
class Session;

// What is open, and how to spoil it where the blur is simulated.
class ImageSection : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(ImageSection)

 public:
  explicit ImageSection(Session& session);

 private:
  QWidget* makeSimulationForms();
  void submit(const QString& gesture);
  void showDocument();
  void showSettings();

  Session& session_;
  QLabel* name_;
  QLabel* facts_;
  QCheckBox* simulate_;
  QToolButton* disclosure_;
  QCheckBox* linked_;
  ChoiceForm* psf_;
  ChoiceForm* noise_;
  ParameterField* peak_;
  ParameterField* seed_;
  ParameterField* boundary_;
};

}  // namespace proxlens::ui
