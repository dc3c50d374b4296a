#include "ui/teaching/widgets/lesson_text.h"

#include <QFontMetrics>
#include <QLabel>
#include <QRegularExpression>
#include <QTextBlock>
#include <QTextCursor>
#include <QTextDocument>
#include <QTextTable>
#include <ranges>
#include <vector>

#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

struct Span {
  int position;
  int length;
  QTextCharFormat format;
};

QTextCursor selecting(QTextDocument& document, const Span& span) {
  QTextCursor cursor(&document);
  cursor.setPosition(span.position);
  cursor.setPosition(span.position + span.length, QTextCursor::KeepAnchor);
  return cursor;
}

// The document has no layout yet, so nothing has been loaded.
void removeReferences(QTextDocument& document) {
  std::vector<Span> spans;
  for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
    for (auto part = block.begin(); !part.atEnd(); ++part) {
      const QTextFragment fragment = part.fragment();
      const QTextCharFormat format = fragment.charFormat();
      if (format.isImageFormat() || format.isAnchor() ||
          format.hasProperty(QTextFormat::AnchorHref)) {
        spans.push_back({fragment.position(), fragment.length(), format});
      }
    }
  }
  for (auto& span : std::views::reverse(spans)) {
    if (span.format.isImageFormat()) {
      selecting(document, span)
          .insertText("[" + span.format.stringProperty(QTextFormat::ImageAltText) + "]",
                      QTextCharFormat());
    } else {
      selecting(document, span).setCharFormat({});
    }
  }
}

// Qt's own headings and indents are made for a page, and this is a narrow column.
void fitToColumn(QTextDocument& document) {
  const double line = QFontMetrics(document.defaultFont()).height();
  for (QTextBlock block = document.begin(); block.isValid(); block = block.next()) {
    QTextCursor cursor(block);
    if (cursor.currentTable() != nullptr) continue;
    QTextBlockFormat format = block.blockFormat();
    const bool heading = format.headingLevel() > 0;
    const bool code = format.hasProperty(QTextFormat::BlockCodeLanguage);
    format.setTopMargin(heading ? 0.7 * line : code ? 0 : 0.4 * line);
    format.setBottomMargin(0);
    format.setLineHeight(116, QTextBlockFormat::ProportionalHeight);
    format.setNonBreakableLines(false);
    format.setHeadingLevel(0);
    format.setRightMargin(0);
    format.setLeftMargin(format.intProperty(QTextFormat::BlockQuoteLevel) * line);
    if (block.textList() != nullptr) {  // A label indents each level by 40 pixels.
      format.setLeftMargin(1.2 * line - 40);
    }
    cursor.setBlockFormat(format);
    if (!heading) continue;
    QTextCharFormat style;
    style.setFontWeight(QFont::Bold);
    style.setForeground(theme().colours().accent);
    cursor.movePosition(QTextCursor::EndOfBlock, QTextCursor::KeepAnchor);
    cursor.setCharFormat(style);
  }
}

void ruleTables(QTextDocument& document) {
  for (QTextFrame* frame : document.rootFrame()->childFrames()) {
    auto* table = qobject_cast<QTextTable*>(frame);
    if (table == nullptr) continue;
    QTextTableFormat format = table->format();
    format.setBorderCollapse(true);
    format.setBorderBrush(theme().colours().line);
    format.setCellSpacing(0);
    format.setCellPadding(3);
    format.setTopMargin(6);
    format.setBottomMargin(6);
    table->setFormat(format);
  }
}

// A formula or a figure with its unit is hard to read across two lines.
QString withFormulasUnbroken(QString markdown) {
  static const QRegularExpression sign(QStringLiteral("(?<=\\S) ([=−←≥≤]) (?=\\S)"));
  static const QRegularExpression unit(QStringLiteral("(?<=\\d) dB"));
  static const QRegularExpression fraction(QStringLiteral("(?<=[0-9x²])/(?=[kLV(])"));
  return markdown.replace(fraction, "/\u2060")
      .replace(sign, "\u00a0\\1\u00a0")
      .replace(unit, "\u00a0dB");
}

}  // namespace

QString inertRichText(const QString& markdown, const QFont& font) {
  QTextDocument document;
  document.setDefaultFont(font);
  document.setMarkdown(withFormulasUnbroken(markdown),
                       {QTextDocument::MarkdownDialectGitHub, QTextDocument::MarkdownNoHTML});
  QTextCursor edit(&document);
  edit.beginEditBlock();
  removeReferences(document);
  fitToColumn(document);
  ruleTables(document);
  edit.endEditBlock();
  return document.toHtml();
}

QLabel* wrapped(QLabel* label, const char* name) {
  label->setObjectName(name);
  label->setWordWrap(true);
  label->setMinimumWidth(1);
  return label;
}

}  // namespace proxlens::ui
