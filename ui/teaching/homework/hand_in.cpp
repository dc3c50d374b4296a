#include "ui/teaching/homework/hand_in.h"

#include <QDate>
#include <QRegularExpression>

#include "core/base/version.h"
#include "core/io/embedded/file_names.h"
#include "ui/teaching/widgets/lesson_text.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

struct HandInText {
  Q_DECLARE_TR_FUNCTIONS(HandIn)
};

constexpr const char* handInHead = R"(<!DOCTYPE html>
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
</style>
)";

// Every plain text reaches the page through here.
QString tagged(const QString& tag, const QString& text) {
  return '<' + tag + '>' + text.toHtmlEscaped() + "</" + tag.section(' ', 0, 0) + ">\n";
}

QString quietly(const QString& text) {
  return tagged("p class=\"quiet\"", text);
}

QString proseHtml(const std::string& markdown) {
  const QString page = inertRichText(toQString(markdown), QFont());
  const qsizetype begin = page.indexOf('>', page.indexOf("<body")) + 1;
  return "<div>" + page.mid(begin, page.lastIndexOf("</body>") - begin) + "</div>\n";
}

QString headings(const QStringList& texts) {
  QString html = "<tr>";
  for (const QString& text : texts) html += tagged("th", text);
  return html + "</tr>\n";
}

// On one line, and without the folders of the files that they name.
QString settingsLine(QString settings) {
  static const QRegularExpression folders(
      R"(^((?:psf|simulate-psf|mask|start) (?:file:path=)?).*[/\\])",
      QRegularExpression::MultilineOption);
  return settings.replace(folders, "\\1").replace('\n', "; ");
}

QString exhibitHtml(const Exhibit& exhibit) {
  QString html = tagged("h4", exhibit.title) + "<div class=\"row\">";
  for (const auto& [caption, png] : exhibit.figures) {
    html += "<figure><img alt=\"" + caption.toHtmlEscaped() + "\" src=\"data:image/png;base64," +
            png.toBase64() + "\">" + tagged("figcaption", caption) + "</figure>\n";
  }
  html += "</div>\n";
  if (exhibit.rows.empty()) return html;
  html += "<table>" + headings({"", HandInText::tr("Run"), HandInText::tr("Outcome"),
                                HandInText::tr("Settings")});
  for (const Exhibit::Row& row : exhibit.rows) {
    html += "<tr>" + tagged("td style=\"color: " + row.colour.name() + '"', "■") +
            tagged("td", toQString(withoutFolders(row.name.toStdString()))) +
            tagged("td", row.outcome) +
            tagged("td class=\"settings\"", settingsLine(row.settings)) + "</tr>\n";
  }
  return html + "</table>\n";
}

QString answerHtml(const Notebook::Answer& answer) {
  QString html = answer.text.trimmed().isEmpty() ? quietly(HandInText::tr("No answer."))
                                                 : tagged("blockquote", answer.text.trimmed());
  if (!answer.formerWording.isEmpty())
    html.prepend(
        quietly(HandInText::tr("Answered when this was worded: %1").arg(answer.formerWording)));
  for (const Exhibit& exhibit : answer.exhibits) html += exhibitHtml(exhibit);
  return html;
}

QString predictionsHtml(const Lesson& lesson, const Notebook& notebook) {
  const NotebookKeys keys(lesson);
  const std::vector<LessonPrediction> predictions = lesson.all<LessonPrediction>();
  if (predictions.empty() && notebook.guesses.empty()) return {};
  QString html = tagged("h2", HandInText::tr("Predictions")) + "<table>" +
                 headings({HandInText::tr("Question"), HandInText::tr("Prediction"), ""});
  for (int index = 0; index < std::ssize(predictions); ++index) {
    const LessonPrediction& prediction = predictions[index];
    const auto found = notebook.guesses.find(keys.predictions[index]);
    const Notebook::Guess guess =
        found != notebook.guesses.end() ? found->second : Notebook::Guess();
    // Until the button is pressed, the page must not give the answer away either.
    QString verdict = HandInText::tr("not tried");
    if (guess.choice.isEmpty()) {
      verdict = HandInText::tr("none made");
    } else if (std::ranges::count(prediction.choices, guess.choice.toStdString()) == 0) {
      verdict = HandInText::tr("the choices have since changed");
    } else if (notebook.pressed.contains(keys.buttons[prediction.button])) {
      verdict = guess.choice == toQString(prediction.choices[prediction.right])
                    ? HandInText::tr("right")
                    : HandInText::tr("wrong");
      if (guess.late) verdict += HandInText::tr(", made after the run");
    }
    html += "<tr>" + tagged("td", toQString(prediction.question)) + tagged("td", guess.choice) +
            tagged("td", verdict) + "</tr>\n";
  }
  for (const auto& [question, guess] : notebook.guesses) {
    if (keys.predictions.contains(question)) continue;
    html += "<tr>" + tagged("td", question) + tagged("td", guess.choice) +
            tagged("td", HandInText::tr("the question has since been removed")) + "</tr>\n";
  }
  return html + "</table>\n";
}

QString wholePage(const Lesson& lesson, const QString& subtitle, const QString& body) {
  const QString title = toQString(lesson.title);
  return handInHead + tagged("title", title) + "</head><body>\n" + tagged("h1", title) +
         quietly(subtitle) + body +
         tagged("footer", HandInText::tr("Made with ProxLens %1.").arg(toQString(version()))) +
         "</body></html>\n";
}

}  // namespace

QString handInPage(const Lesson& lesson, const Notebook& notebook, const QString& student,
                   const std::vector<Exhibit>& ownRuns) {
  const QStringList keys = NotebookKeys(lesson).exercises;
  std::map<QString, Notebook::Answer> answers = notebook.answers;
  QString body = predictionsHtml(lesson, notebook);
  int index = 0;
  for (const LessonTask& task : lesson.all<LessonTask>()) {
    body += tagged("h2", HandInText::tr("Exercise %1").arg(index + 1)) + proseHtml(task.text) +
            answerHtml(answers[keys[index]]);
    answers.erase(keys[index++]);
  }
  for (const auto& [task, answer] : answers) {
    if (answer.empty()) continue;
    body += tagged("h2", HandInText::tr("An exercise that has since been reworded or removed")) +
            tagged("p", task) + answerHtml(answer);
  }
  if (!ownRuns.empty()) body += tagged("h2", HandInText::tr("The student's own runs"));
  for (const Exhibit& exhibit : ownRuns) body += exhibitHtml(exhibit);
  const QString date = QDate::currentDate().toString(Qt::ISODate);
  return wholePage(lesson, student.isEmpty() ? date : student + ", " + date, body);
}

QString workedAnswersPage(const Lesson& lesson) {
  const std::vector<LessonButton> buttons = lesson.all<LessonButton>();
  QString body;
  int headed = -1;  // The button whose heading was written last.
  const auto head = [&](int button) {
    if (std::exchange(headed, button) != button)
      body += tagged("h2", toQString(buttons[button].label));
  };
  int exercises = 0;
  for (const auto& block : lesson.blocks) {
    if (const auto* prediction = std::get_if<LessonPrediction>(&block)) {
      head(prediction->button);
      body += tagged("p", toQString(prediction->question)) +
              tagged("blockquote", toQString(prediction->choices[prediction->right]));
    } else if (const auto* reveal = std::get_if<LessonReveal>(&block)) {
      head(reveal->button);
      body += proseHtml(reveal->text);
    } else if (const auto* task = std::get_if<LessonTask>(&block)) {
      body += tagged("h2", HandInText::tr("Exercise %1").arg(++exercises)) + proseHtml(task->text);
    } else if (const auto* answer = std::get_if<LessonAnswer>(&block)) {
      body += answer->worked.empty()
                  ? quietly(HandInText::tr("The lesson has no worked answer to this."))
                  : tagged("h3", HandInText::tr("Worked answer")) + proseHtml(answer->worked);
    }
  }
  return wholePage(lesson, HandInText::tr("Worked answers"), body);
}

}  // namespace proxlens::ui
