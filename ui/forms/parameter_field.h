#pragma once

#include <QWidget>
#include <optional>
#include <string>
#include <vector>

#include "core/parameters/parameter.h"

class QCheckBox;
class QComboBox;
class QHBoxLayout;
class QLabel;
class QLineEdit;
class QSlider;
class QToolButton;

namespace proxlens::ui {

// The editor of one parameter: a slider and a number with its unit, a list of words, a path or a
// formula.
// Its object name is the parameter's key; its parts are "slider", "number", "auto" and "words".
class ParameterField : public QWidget {
  Q_OBJECT

 public:
  explicit ParameterField(Parameter parameter, QWidget* parent = nullptr);

  const Parameter& parameter() const { return parameter_; }
  const std::string& text() const { return text_; }  // Always one that the parameter allows.
  void setText(const std::string& text);             // Emits nothing.
  // The number that a word such as "auto" turned out to mean, and why.
  void setChosen(std::optional<double> chosen, const QString& reason = {});
  void browse();  // Asks for the file of a path.

 signals:
  void edited();

 private:
  void buildNumber(QHBoxLayout* top, QHBoxLayout* bottom);
  void buildWords(QHBoxLayout* top);
  void buildPath(QHBoxLayout* bottom);
  void buildFormula(QHBoxLayout* bottom);
  std::optional<double> shownNumber() const;
  void typed();
  void commit(const std::string& text);
  void display();

  Parameter parameter_;
  std::string text_;
  std::optional<double> chosen_;
  QString reason_;
  bool travels_ = false;  // The slider shows only the decades around the value.
  QSlider* slider_ = nullptr;
  QLineEdit* edit_ = nullptr;
  std::vector<QCheckBox*> standIns_;  // One for each word that may replace the number.
  QComboBox* words_ = nullptr;
  QToolButton* reset_ = nullptr;
  QLabel* error_ = nullptr;
};

}  // namespace proxlens::ui
