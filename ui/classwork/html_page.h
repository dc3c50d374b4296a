#pragma once

#include <QCoreApplication>
#include <QHash>
#include <map>

#include "ui/classwork/notebook.h"
#include "ui/theme/theme.h"
#include "ui/typeset/rich_text.h"

namespace proxlens::ui {

// Every plain text reaches a page through these.
QString tagged(const QString& tag, const QString& text);
QString quietly(const QString& text);
QString tableHeadings(const QStringList& texts);

QString exhibitHtml(const Exhibit& exhibit);

// Writes one HTML file about a lesson. It needs nothing else, and holds no script: formulas are
// drawn in SVG, and figures are embedded.
class HtmlPage {
  Q_DECLARE_TR_FUNCTIONS(HtmlPage)

 public:
  // The lesson's figures are in the folder.
  HtmlPage(const Lesson& lesson, QString folder);

  // The lesson's Markdown, and one of its labels.
  QString prose(const std::string& markdown);
  QString label(const QString& text);
  // A student's numbers and text, without attachments. Each number is followed by the HTML that
  // `verdicts` has under its label.
  QString answer(const Notebook::Answer& answer, const QString& author,
                 const std::map<QString, QString>& verdicts = {});

  QString whole(const QString& subtitle, const QString& body, const QString& head = {}) const;

 private:
  RichText richText(bool mathAndLinks);
  QString plain(const QString& text, bool math, const QString& author);
  QString formula(const QString& tex, bool display);

  Theme::OnPaper paper_;
  QString title_;
  bool mathAndLinks_;
  QString folder_;
  QStringList numberLabels_;  // In the order of the lesson.
  // What typesetting has taken for each author, in milliseconds, so that none can hold up the rest.
  QHash<QString, qint64> spent_;
  QHash<QString, qsizetype> outlines_;  // The number of each glyph or rule, by its path data.
  QString definitions_;
};

}  // namespace proxlens::ui
