#pragma once

#include <QCoreApplication>
#include <QWidget>
#include <vector>

#include "core/recipe/recipe.h"

class QComboBox;
class QLabel;
class QPushButton;
class QToolButton;
class QVBoxLayout;

namespace proxlens::ui {

class CodeBox;
class ParameterField;
class Workbench;

// Build a method: its parts and their constants, and the name that their mix has in the literature,
// if any. A mix that suits the model becomes the session's method at once.
class MethodBuilder : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(MethodBuilder)

 public:
  explicit MethodBuilder(Workbench& workbench, QWidget* parent = nullptr);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  struct Part {
    std::string key;
    QComboBox* words;
    QLabel* meaning;
  };

  QLayout* makeParts();
  QWidget* makeVerdict();
  QLayout* makeButtons();
  void followSession();
  void edit(const std::string& key, const std::string& value);
  void display();
  void displayConstants(const Entry& used);
  void displayVerdict();
  QString additions() const;   // " with restart", or nothing.
  Recipe builtRecipe() const;  // The session's, with this method.
  void adopt();
  QString nameForRun() const;

  Workbench& workbench_;
  Choice choice_;
  std::vector<Part> parts_;
  std::vector<ParameterField*> formulas_;  // Of αₖ and βₖ.
  ParameterField* firstStep_;
  QToolButton* disclosure_;
  QVBoxLayout* constants_ = nullptr;
  std::vector<ParameterField*> fields_;  // Of the constants, made when they are first shown.
  CodeBox* code_;
  QLabel* name_ = nullptr;
  QLabel* about_ = nullptr;
  QLabel* objection_ = nullptr;
  std::vector<QPushButton*> pictureButtons_;
};

}  // namespace proxlens::ui
