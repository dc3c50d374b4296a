#pragma once

#include <QDeadlineTimer>
#include <QFont>
#include <QString>
#include <functional>
#include <vector>

namespace proxlens::ui {

// Makes HTML of texts that cannot be trusted. HTML in them shows as it was typed.
struct RichText {
  // A formula, a figure or a link that cannot be shown. It stands in the text as it was typed.
  struct Fault {
    QString source;
    QString reason;
  };

  // Without this, a dollar sign is itself, a figure shows as its description, and a link as its
  // text.
  bool mathAndLinks = false;
  QString folder;  // Of the figures, and of the lessons that links may name.
  // What stands for a formula, and for the figure at a path. By default, what a MathLabel draws.
  std::function<QString(const QString& tex, bool display)> formulaHtml;
  std::function<QString(const QString& path)> figureHtml;
  // Formulas and figures after it are shown as typed, so that no text can hold up the window.
  QDeadlineTimer deadline{4000};
  std::vector<Fault> faults;
  int formulasLeft = 3000;  // Likewise, since each is laid out again at each change of width.

  // A whole document, laid out for a narrow column.
  QString ofMarkdown(const QString& markdown, const QFont& font);
  // Text whose only markup is its formulas. Line ends stay as they are.
  QString ofPlain(const QString& text);
};

}  // namespace proxlens::ui
