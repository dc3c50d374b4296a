#include "ui/typeset/rich_text.h"

#include <QDir>
#include <QFontMetrics>
#include <QRegularExpression>
#include <QTextBlock>
#include <QTextCursor>
#include <QTextDocument>
#include <QTextTable>
#include <QUrl>
#include <ranges>
#include <vector>

#include "core/base/error.h"
#include "core/teaching/lesson_files.h"
#include "ui/theme/theme.h"
#include "ui/typeset/figure.h"
#include "ui/typeset/math_objects.h"
#include "ui/typeset/math_spans.h"
#include "ui/typeset/typeset.h"

namespace proxlens::ui {
namespace {

// Markdown must not read the TeX, so a number between these two stands in for it meanwhile.
constexpr char16_t markOpens = 0xe000;
constexpr char16_t markCloses = 0xe001;

QString markFor(QStringList& marked, const QString& html) {
  marked << html;
  return QChar(markOpens) + QString::number(marked.size() - 1) + QChar(markCloses);
}

QString withMarksReplaced(const QString& html, const QStringList& marked) {
  QStringList parts = html.split(QChar(markOpens));
  for (qsizetype index = 1; index < parts.size(); ++index) {
    const qsizetype end = parts[index].indexOf(QChar(markCloses));
    if (end > 0) parts[index].replace(0, end + 1, marked.value(parts[index].left(end).toInt()));
  }
  // Left to wrap by itself, a displayed formula would make the line before it as tall.
  static const QRegularExpression beforeDisplay(R"(\s+(?=<img src="display:))");
  return parts.join(QString()).replace(beforeDisplay, "<br>");
}

QString faultHtml(RichText& text, const QString& source, const QString& reason) {
  text.faults.push_back({source, reason});
  return QStringLiteral("<span style=\"color: %1\" title=\"%2\">%3</span>")
      .arg(theme().colours().bad.name(), reason.toHtmlEscaped(), source.toHtmlEscaped());
}

// A line could break between a formula and the punctuation beside it, unless they are one.
QString withPunctuation(std::vector<MathSpan>& spans, std::size_t index) {
  static const QRegularExpression closing(R"(^[,.;:?)]+(?=\s|$|\*))");
  QString& before = spans[index - 1].text;
  QString& after = spans[index + 1].text;
  const QString opened = before.endsWith('(') && !before.endsWith("](") ? "\\text{(}" : "";
  const QString closed = closing.match(after).captured();
  QString tex = spans[index].text;
  if (tex.contains('%')) return tex;  // It may begin a comment.
  before.chop(opened.isEmpty() ? 0 : 1);
  after.remove(0, closed.size());
  return opened + tex + (closed.isEmpty() ? "" : "\\text{" + closed + '}');
}

// The text with a mark in place of each formula.
QString withMathMarked(RichText& text, QString source, bool markdown, QStringList& marked) {
  source.remove(QChar(markOpens)).remove(QChar(markCloses));
  if (!text.mathAndLinks) return source;
  std::vector<MathSpan> spans = splitAtMath(source, markdown);
  for (std::size_t index = 1; index < spans.size(); index += 2) {
    const bool display = spans[index].kind == MathSpan::Kind::displayMath;
    const QString dollars = display ? "$$" : "$";
    const QString typed = dollars + spans[index].text + dollars;
    if (text.formulasLeft <= 0 || text.deadline.hasExpired()) {
      if (std::exchange(text.formulasLeft, -1) >= 0)
        text.faults.push_back({typed, "From here on there is too much to typeset."});
      spans[index].text = typed;
      continue;
    }
    --text.formulasLeft;
    std::vector<MathSpan> around(&spans[index - 1], &spans[index + 1] + 1);
    const QString tex = display ? spans[index].text : withPunctuation(around, 1);
    const QString fault = typeset(tex, display)->fault;
    if (display && around[2].text.startsWith(' ')) around[2].text.remove(0, 1);
    if (fault.isEmpty()) std::ranges::copy(around, &spans[index - 1]);
    spans[index].text = markFor(marked, !fault.isEmpty()   ? faultHtml(text, typed, fault + '.')
                                        : text.formulaHtml ? text.formulaHtml(tex, display)
                                                           : formulaObject(tex, display));
  }
  QString result;
  for (const MathSpan& span : spans) result += span.text;
  return result;
}

// The path of a file beside the lesson. Throws InputError.
QString pathBeside(const RichText& text, const QString& reference) {
  const QString name = QUrl::fromPercentEncoding(reference.toUtf8());
  if (!text.folder.startsWith(':')) {
    return QString::fromStdU16String(
        lessonFile(text.folder.toStdU16String(), name.toStdString()).u16string());
  }
  checkLessonFileName(name.toStdString());
  QString path = QDir::cleanPath(text.folder + '/' + name);
  if (!QFile::exists(path)) throw InputError("The course has no such file.");
  return path;
}

QString htmlOfFigure(RichText& text, const QString& reference) {
  try {
    if (text.deadline.hasExpired()) throw InputError("The text has too much to show.");
    const QString path = pathBeside(text, reference);
    try {
      loadFigure(path);
    } catch (const InputError& error) {
      throw InputError(std::string("The figure cannot be shown: ") + error.what());
    }
    return text.figureHtml ? text.figureHtml(path) : figureObject(path);
  } catch (const InputError& error) {
    return faultHtml(text, reference, error.what());
  }
}

// Empty where the link leads neither to the web nor to a lesson.
QString addressOfLink(RichText& text, const QString& reference) {
  const QUrl url(reference);
  try {
    if (url.isValid() && !url.host().isEmpty() &&
        (url.scheme() == "https" || url.scheme() == "http"))
      return url.toEncoded();
    const QString name = QDir::cleanPath(url.path());
    if (!url.scheme().isEmpty() || !name.endsWith(".md") || name.contains('/'))
      throw InputError("A link leads to the web, or to a lesson in the same folder.");
    pathBeside(text, name);
    return QUrl::toPercentEncoding(name);
  } catch (const InputError& error) {
    text.faults.push_back({reference, error.what()});
    return {};
  }
}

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
void resolveReferences(RichText& text, QTextDocument& document, QStringList& marked) {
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
    QTextCursor cursor = selecting(document, span);
    QTextCharFormat format;
    if (span.format.isImageFormat()) {
      const QString caption = span.format.stringProperty(QTextFormat::ImageAltText);
      if (!text.mathAndLinks) {
        cursor.insertText('[' + caption + ']', format);
        continue;
      }
      const QString figure = htmlOfFigure(text, span.format.toImageFormat().name());
      QTextBlockFormat centred;
      centred.setAlignment(Qt::AlignHCenter);
      cursor.mergeBlockFormat(centred);
      cursor.insertText(markFor(marked, figure) + ' ', format);
      format.setForeground(theme().colours().muted);
      cursor.insertText(caption, format);
      continue;
    }
    const QString address = text.mathAndLinks ? addressOfLink(text, span.format.anchorHref()) : "";
    if (!address.isEmpty()) {
      format.setAnchor(true);
      format.setAnchorHref(address);
      format.setFontUnderline(true);
      format.setForeground(theme().colours().accent);
    }
    cursor.setCharFormat(format);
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
    const bool figure = format.alignment() == Qt::AlignHCenter;
    format.setLineHeight(figure ? 100 : 116, QTextBlockFormat::ProportionalHeight);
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

// A formula in Unicode, or a number with its unit, is hard to read across two lines.
QString withFormulasUnbroken(QString markdown) {
  static const QRegularExpression sign(QStringLiteral("(?<=\\S) ([=−←≥≤]) (?=\\S)"));
  static const QRegularExpression unit(QStringLiteral("(?<=\\d) dB"));
  static const QRegularExpression fraction(QStringLiteral("(?<=[0-9x²])/(?=[kLV(])"));
  return markdown.replace(fraction, "/\u2060")
      .replace(sign, "\u00a0\\1\u00a0")
      .replace(unit, "\u00a0dB");
}

}  // namespace

QString RichText::ofMarkdown(const QString& markdown, const QFont& font) {
  QStringList marked;
  QTextDocument document;
  document.setDefaultFont(font);
  document.setMarkdown(withFormulasUnbroken(withMathMarked(*this, markdown, true, marked)),
                       {QTextDocument::MarkdownDialectGitHub, QTextDocument::MarkdownNoHTML});
  QTextCursor edit(&document);
  edit.beginEditBlock();
  resolveReferences(*this, document, marked);
  fitToColumn(document);
  ruleTables(document);
  edit.endEditBlock();
  return withMarksReplaced(document.toHtml(), marked);
}

QString RichText::ofPlain(const QString& text) {
  QStringList marked;
  const QString html = withMathMarked(*this, text, false, marked).toHtmlEscaped();
  return withMarksReplaced(html, marked);
}

}  // namespace proxlens::ui
