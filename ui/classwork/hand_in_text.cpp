// The part of HandIn that reads a page of ProxLens 0.2, which has its answers only as text to see.
#include <QRegularExpression>

#include "core/base/error.h"
#include "ui/classwork/hand_in.h"

namespace proxlens::ui {
namespace {

QString plainOf(QString html) {
  static const QRegularExpression tag("<[^<>]*+>");
  html.remove(tag).replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"");
  return html.replace("&nbsp;", " ").replace("&amp;", "&").remove(QChar(0x2060));
}

// What stands after the first `opening`, up to the next `closing`.
QString within(const QString& html, const QString& opening, const QString& closing) {
  const qsizetype begin = html.indexOf(opening);
  if (begin < 0) return {};
  const qsizetype from = begin + opening.size();
  return html.mid(from, html.indexOf(closing, from) - from);
}

// The text of each cell, for each row below the headings.
std::vector<QStringList> rowsOf(const QString& html) {
  std::vector<QStringList> rows;
  for (const QString& row : within(html, "<table>", "</table>").split("<tr>").mid(2)) {
    QStringList& cells = rows.emplace_back();
    for (const QString& cell : row.split("<td").mid(1))
      cells << plainOf(within(cell, ">", "</td>"));
  }
  return rows;
}

Exhibit exhibitOf(const QString& html) {
  Exhibit exhibit{plainOf(html.section("</h4>", 0, 0))};
  for (const QString& figure : html.split("<figure>").mid(1)) {
    exhibit.figures.push_back({plainOf(within(figure, "<figcaption>", "</figcaption>")),
                               QByteArray::fromBase64(within(figure, "base64,", "\"").toLatin1())});
  }
  const QStringList colours = html.split("<td style=\"color: ");
  for (const QStringList& cells : rowsOf(html)) {
    exhibit.rows.push_back({QColor(colours.value(std::ssize(exhibit.rows) + 1).left(7)),
                            cells.value(1), cells.value(2), cells.value(3)});
  }
  return exhibit;
}

}  // namespace

HandIn HandIn::readVisibleText(const QString& page) {
  static const QRegularExpression byline(R"(^(?:(.*), )?(\d{4}-\d\d-\d\d)$)");
  const auto match = byline.match(plainOf(within(page, "</h1>\n<p class=\"quiet\">", "</p>")));
  if (!match.hasMatch()) {
    throw InputError(tr("It is not a page that ProxLens saved to hand in.").toStdString());
  }
  if (!page.contains("<footer>Made with ProxLens"))
    throw InputError(tr("It is cut short. Ask for it again.").toStdString());
  if (!page.contains("<footer>Made with ProxLens 0.2.") || page.contains("svg.math"))
    throw InputError(tr("Its answers have been removed. Ask for it again.").toStdString());

  HandIn handIn{.title = plainOf(within(page, "<h1>", "</h1>")),
                .student = match.captured(1),
                .saved = match.captured(2),
                .fromVisibleText = true};
  for (const QString& section : page.section("<footer>", 0, 0).split("<h2>").mid(1, 250)) {
    if (section.startsWith("Predictions</h2>")) {
      for (const QStringList& cells : rowsOf(section)) {
        if (cells.value(1).isEmpty()) continue;
        const QString question = cells[0].simplified();
        handIn.notebook.guesses[question] = {cells[1], cells.value(2).contains("after the run")};
        if (cells.value(2).startsWith("right")) handIn.rightChoices[question] = cells[1];
      }
    } else if (section.startsWith("Exercise ") || section.startsWith("An exercise ")) {
      const bool listed = section.startsWith("Exercise ");
      const QString task =
          listed ? within(section, "<div>", "</div>") : within(section, "<p>", "</p>");
      QString key = plainOf(task).simplified();
      if (handIn.exercises.contains(key))
        key += QStringLiteral(" (%1)").arg(handIn.exercises.size() + 1);
      handIn.exercises << key;
      Notebook::Answer& answer = handIn.notebook.answers[key];
      answer.text = plainOf(within(section, "<blockquote>", "</blockquote>"));
      for (const QString& exhibit : section.split("<h4>").mid(1))
        answer.exhibits.push_back(exhibitOf(exhibit));
    }
  }
  return handIn;
}

}  // namespace proxlens::ui
