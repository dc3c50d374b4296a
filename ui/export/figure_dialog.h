#pragma once

#include <QCoreApplication>
#include <QDialog>

#include "ui/plots/figure_file.h"

class QComboBox;
class QFormLayout;
class QLabel;
class QLineEdit;
class QPushButton;
class QTableWidget;

namespace proxlens::ui {

// Shows one of the charts as it will be printed, beside its size, font, ranges and names. It keeps
// the size and the font for the next time, and deletes itself when closed.
class FigureDialog : public QDialog {
  Q_DECLARE_TR_FUNCTIONS(FigureDialog)

 public:
  FigureDialog(std::vector<Chart> charts, QWidget* parent);

  const Chart& chart() const;
  const FigureStyle& figureStyle() const { return style_; }

 private:
  QLineEdit* addField(QFormLayout& form, const char* name, const QString& label,
                      const QString& example);
  void listNames();
  void redraw();

  std::vector<Chart> charts_;
  FigureStyle style_;
  QComboBox* plots_;
  QLineEdit* size_ = nullptr;
  QLineEdit* font_ = nullptr;
  QLineEdit* xRange_ = nullptr;
  QLineEdit* yRange_ = nullptr;
  QTableWidget* names_;
  QLabel* preview_;
  QLabel* error_;
  QPushButton* save_ = nullptr;
};

}  // namespace proxlens::ui
