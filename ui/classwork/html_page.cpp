#include "ui/classwork/html_page.h"

#include <QElapsedTimer>
#include <QRegularExpression>

#include "core/base/version.h"
#include "ui/plots/png.h"
#include "ui/theme/labels.h"
#include "ui/typeset/figure.h"
#include "ui/typeset/svg_path.h"
#include "ui/typeset/typeset.h"

namespace proxlens::ui {
namespace {

constexpr const char* pageHead = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2128; background: white;
       max-width: 1000px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
h1 { margin-bottom: 0 }
h2 { margin-top: 1.8em; border-bottom: 1px solid #dcdfe4 }
h3, h4 { margin-bottom: 0.3em }
blockquote { margin: 0.8em 0; padding: 0.5em 1em; border-left: 3px solid #0b6fc2;
             background: #f4f5f7; white-space: pre-wrap }
.row { display: grid; grid-template-columns: repeat(auto-fill, minmax(300px, 1fr)); gap: 12px }
figure { margin: 0; break-inside: avoid }
figure img { width: 100%; max-height: 320px; object-fit: contain; display: block }
figcaption { text-align: center }
figcaption, footer, .quiet { color: #5b6470 }
table { border-collapse: collapse; width: 100%; margin-top: 0.8em; overflow-wrap: break-word }
th, td { text-align: left; vertical-align: top; padding: 3px 14px 3px 0;
         border-bottom: 1px solid #dcdfe4 }
.settings { font: 12px/1.5 monospace; width: 55%; overflow-wrap: anywhere }
footer { margin-top: 2em }
svg.math { fill: currentColor; overflow: visible; max-width: 100% }
svg.display { display: block; margin: 0.6em auto }
img.figure { display: block; max-width: 100% }
.right { color: #1a7f37 }
.wrong { color: #c22a1f }
.worked { background: #fff6dd; padding: 0.2em 1em 0.8em; margin-top: 0.8em }
.bar { background: #8c96a3; height: 1.1em }
.right .bar { background: #1a7f37 }
summary { color: #0b6fc2; cursor: pointer }
</style>
)";

QString embeddedFigure(const QString& path) {
  const QImage figure = loadFigure(path);
  return QStringLiteral(
             "<img class=\"figure\" alt=\"\" width=\"%1\" src=\"data:image/png;base64,%2\">")
      .arg(qRound(figure.deviceIndependentSize().width()))
      .arg(QString(QByteArray::fromStdString(pngBytes(figure)).toBase64()));
}

}  // namespace

QString tagged(const QString& tag, const QString& text) {
  return '<' + tag + '>' + text.toHtmlEscaped() + "</" + tag.section(' ', 0, 0) + ">\n";
}

QString quietly(const QString& text) {
  return tagged("p class=\"quiet\"", text);
}

QString tableHeadings(const QStringList& texts) {
  QString html = "<tr>";
  for (const QString& text : texts) html += tagged("th", text);
  return html + "</tr>\n";
}

QString exhibitHtml(const Exhibit& exhibit) {
  QString html = tagged("h4", exhibit.title) + "<div class=\"row\">";
  for (const auto& [caption, png] : exhibit.figures) {
    html += "<figure><img alt=\"" + caption.toHtmlEscaped() + "\" src=\"data:image/png;base64," +
            png.toBase64() + "\">" + tagged("figcaption", caption) + "</figure>\n";
  }
  html += "</div>\n";
  if (exhibit.rows.empty()) return html;
  html += "<table>" + tableHeadings({"", HtmlPage::tr("Run"), HtmlPage::tr("Outcome"),
                                     HtmlPage::tr("Settings")});
  for (const Exhibit::Row& row : exhibit.rows) {
    html += "<tr>" + tagged("td style=\"color: " + row.colour.name() + '"', "■") +
            tagged("td", row.name) + tagged("td", row.outcome) +
            tagged("td class=\"settings\"", row.settings) + "</tr>\n";
  }
  return html + "</table>\n";
}

HtmlPage::HtmlPage(const Lesson& lesson, QString folder)
    : title_(toQString(lesson.title)),
      mathAndLinks_(lesson.hasMathAndLinks()),
      folder_(std::move(folder)) {
  for (const LessonNumber& number : lesson.all<LessonNumber>())
    numberLabels_ << toQString(number.label);
}

RichText HtmlPage::richText(bool mathAndLinks) {
  return {.mathAndLinks = mathAndLinks,
          .folder = folder_,
          .formulaHtml = [this](const QString& tex, bool display) { return formula(tex, display); },
          .figureHtml = embeddedFigure};
}

QString HtmlPage::formula(const QString& tex, bool display) {
  constexpr double units = MathBox::Shape::unitsPerEm;
  const MathBox box = typeset(tex, display)->whole();
  QString shapes;
  for (const MathBox::Shape& shape : box.shapes) {
    const QString data = svgOfPath(shape.outline);
    if (!outlines_.contains(data)) {
      definitions_ +=
          QStringLiteral("<path id=\"m%1\" d=\"%2\"/>\n").arg(outlines_.size()).arg(data);
      outlines_.insert(data, outlines_.size());
    }
    shapes += QStringLiteral(R"svg(<use href="#m%1" transform="translate(%2 %3)scale(%4)"%5/>)svg")
                  .arg(outlines_[data])
                  .arg(qRound(units * shape.place.x()))
                  .arg(qRound(units * shape.place.y()))
                  .arg(shape.scale)
                  .arg(shape.colour.isValid() ? " fill=\"" + shape.colour.name() + '"' : QString());
  }
  const auto ems = [](double length) {
    return QString::number(mathMagnification * length, 'f', 3);
  };
  const auto whole = [](double length) { return QString::number(qRound(units * length)); };
  const double width = std::max(0.0, box.width);
  const double height = box.height + box.depth;
  return QStringLiteral(R"(<svg class="math%1" role="img" aria-label="%2" viewBox="0 %3 %4 %5" )"
                        R"(style="width: %6em; height: %7em; vertical-align: %8em">%9</svg>)")
      .arg(QString(display ? " display" : ""), tex.toHtmlEscaped(), whole(-box.height),
           whole(width), whole(height), ems(width), ems(height), ems(-box.depth), shapes);
}

QString HtmlPage::prose(const std::string& markdown) {
  // The other lessons are not beside the page.
  static const QRegularExpression toLesson(R"(<a href="(?!https?://)[^"]*">)");
  const QString page = richText(mathAndLinks_).ofMarkdown(toQString(markdown), QFont());
  const qsizetype begin = page.indexOf('>', page.indexOf("<body")) + 1;
  return "<div>" + page.mid(begin, page.lastIndexOf("</body>") - begin).replace(toLesson, "<a>") +
         "</div>\n";
}

QString HtmlPage::plain(const QString& text, bool math, const QString& author) {
  QElapsedTimer clock;
  clock.start();
  RichText rich = richText(math);
  rich.deadline.setRemainingTime(
      std::max<qint64>(0, rich.deadline.remainingTime() - spent_[author]));
  QString html = rich.ofPlain(text);
  spent_[author] += clock.elapsed();
  return html;
}

QString HtmlPage::label(const QString& text) {
  return plain(text, mathAndLinks_, {});
}

QString HtmlPage::answer(const Notebook::Answer& answer, const QString& author,
                         const std::map<QString, QString>& verdicts) {
  QString html;
  if (!answer.formerWording.isEmpty())
    html += quietly(tr("Answered when this was worded: %1").arg(answer.formerWording));
  std::vector<std::pair<QString, Notebook::Number>> numbers(answer.numbers.begin(),
                                                            answer.numbers.end());
  std::ranges::stable_sort(numbers, {},
                           [this](const auto& one) { return numberLabels_.indexOf(one.first); });
  for (const auto& [name, number] : numbers) {
    const auto verdict = verdicts.find(name);
    html += "<p>" + plain(name, mathAndLinks_, author) + ": " + tagged("b", number.text) +
            (verdict != verdicts.end() ? verdict->second : "") + "</p>\n";
  }
  if (!answer.text.trimmed().isEmpty())
    return html + "<blockquote>" + plain(answer.text.trimmed(), true, author) + "</blockquote>\n";
  return numbers.empty() ? html + quietly(tr("No answer.")) : html;
}

QString HtmlPage::whole(const QString& subtitle, const QString& body, const QString& head) const {
  const QString glyphs = "<svg width=\"0\" height=\"0\" style=\"position: absolute\"><defs>\n" +
                         definitions_ + "</defs></svg>\n";
  return pageHead + head + tagged("title", title_) + "</head><body>\n" + tagged("h1", title_) +
         quietly(subtitle) + body + (definitions_.isEmpty() ? QString() : glyphs) +
         tagged("footer", tr("Made with ProxLens %1.").arg(toQString(version()))) +
         "</body></html>\n";
}

}  // namespace proxlens::ui
