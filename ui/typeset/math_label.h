#pragma once

#include <QLabel>

namespace proxlens::ui {

class MathObjects;

// A wrapped label for the HTML that RichText makes, with its formulas and figures.
class MathLabel : public QLabel {
 public:
  explicit MathLabel(const QString& name, const QString& html = {});

 protected:
  MathObjects& objects() { return *objects_; }

 private:
  MathObjects* objects_;
};

// One formula in the middle of one line, made smaller where it would not fit. It never waits for
// KaTeX to load. Its text is what a screen reader says.
class FormulaLabel : public QLabel {
 public:
  explicit FormulaLabel(const QString& name);

  void setFormula(const QString& plain, const QString& tex);
  const QString& tex() const { return tex_; }
  QSize sizeHint() const override;
  QSize minimumSizeHint() const override { return sizeHint(); }

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  QString tex_;
};

}  // namespace proxlens::ui
