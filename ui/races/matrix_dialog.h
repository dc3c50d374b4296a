#pragma once

#include <QCoreApplication>
#include <QDialog>

#include "core/races/posed_problem.h"
#include "ui/session/background.h"

class QLabel;

namespace proxlens::ui {

class ChoiceForm;
class ParameterField;

// Asks for the files of A and b, and for a model. It is accepted once those have been read, and
// deletes itself when closed.
class MatrixDialog : public QDialog {
  Q_DECLARE_TR_FUNCTIONS(MatrixDialog)

 public:
  explicit MatrixDialog(QWidget* parent);

  const PosedProblem& problem() const { return problem_; }

 private:
  void read();

  ParameterField* matrix_;
  ParameterField* data_;
  std::vector<ChoiceForm*> terms_;  // Each is named after its setting.
  QLabel* error_;
  PosedProblem problem_;
  Background reader_;
};

}  // namespace proxlens::ui
