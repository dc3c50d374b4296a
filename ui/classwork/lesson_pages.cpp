#include "ui/classwork/lesson_pages.h"

#include <QRegularExpression>

#include "core/io/embedded/file_names.h"
#include "core/teaching/lesson_measure.h"
#include "ui/classwork/html_page.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

struct HandInText {
  Q_DECLARE_TR_FUNCTIONS(HandIn)
};

// With its settings on one line, and without the folders of the files that it names.
Exhibit withoutPaths(Exhibit exhibit) {
  static const QRegularExpression folders(
      R"(^((?:psf|simulate-psf|mask|start) (?:file:path=)?).*[/\\])",
      QRegularExpression::MultilineOption);
  for (Exhibit::Row& row : exhibit.rows) {
    row.name = toQString(withoutFolders(row.name.toStdString()));
    row.settings.replace(folders, "\\1").replace('\n', "; ");
  }
  return exhibit;
}

QString answerHtml(HtmlPage& page, const Notebook::Answer& answer) {
  QString html = page.answer(answer, {});
  for (const Exhibit& exhibit : answer.exhibits) html += exhibitHtml(exhibit);
  return html;
}

QString predictionsHtml(HtmlPage& page, const Lesson& lesson, const Notebook& notebook) {
  const NotebookKeys keys(lesson);
  const std::vector<LessonPrediction> predictions = lesson.all<LessonPrediction>();
  if (predictions.empty() && notebook.guesses.empty()) return {};
  QString html = tagged("h2", HandInText::tr("Predictions")) + "<table>" +
                 tableHeadings({HandInText::tr("Question"), HandInText::tr("Prediction"), ""});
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
    html += "<tr><td>" + page.label(toQString(prediction.question)) + "</td>\n<td>" +
            page.label(guess.choice) + "</td>\n" + tagged("td", verdict) + "</tr>\n";
  }
  for (const auto& [question, guess] : notebook.guesses) {
    if (keys.predictions.contains(question)) continue;
    html += "<tr>" + tagged("td", question) + tagged("td", guess.choice) +
            tagged("td", HandInText::tr("the question has since been removed")) + "</tr>\n";
  }
  return html + "</table>\n";
}

}  // namespace

QString describeAnswer(const Lesson& lesson, const LessonNumber& number) {
  if (!number.hasAnswer()) return {};
  if (number.value) return shortNumber(*number.value, 6);
  const LessonMeasurement& measured = *number.measurement;
  const LessonButton button = lesson.all<LessonButton>()[measured.button];
  const QString when = measured.moment == LessonMeasurement::Moment::last
                           ? HandInText::tr("the end")
                       : measured.moment == LessonMeasurement::Moment::bestPsnr
                           ? HandInText::tr("the best PSNR")
                           : HandInText::tr("iteration %1").arg(measured.iteration);
  QString text = toQString(measured.quantity) + ", " + toQString(button.runs[measured.run].name);
  if (measured.quantity != "arrival") text += HandInText::tr(", at %1").arg(when);
  for (const LessonSlider& slider : measured.sliders)
    text += ", " + toQString(slider.label + " = " + slider.value);
  return usesStudentSeed(button) ? text + HandInText::tr(", on the student's own data") : text;
}

QString handInPage(const Lesson& lesson, const QString& folder, HandIn handIn,
                   const std::vector<Exhibit>& ownRuns) {
  // The page's data tells no more than its text.
  for (auto& [key, answer] : handIn.notebook.answers) {
    answer.removed.clear();
    for (Exhibit& exhibit : answer.exhibits) exhibit = withoutPaths(std::move(exhibit));
  }
  HtmlPage page(lesson, folder);
  const QStringList keys = NotebookKeys(lesson).exercises;
  std::map<QString, Notebook::Answer> answers = handIn.notebook.answers;
  QString body = predictionsHtml(page, lesson, handIn.notebook);
  int index = 0;
  for (const LessonTask& task : lesson.all<LessonTask>()) {
    body += tagged("h2", HandInText::tr("Exercise %1").arg(index + 1)) + page.prose(task.text) +
            answerHtml(page, answers[keys[index]]);
    answers.erase(keys[index++]);
  }
  for (const auto& [task, answer] : answers) {
    if (answer.empty()) continue;
    body += tagged("h2", HandInText::tr("An exercise that has since been reworded or removed")) +
            tagged("p", task) + answerHtml(page, answer);
  }
  if (!ownRuns.empty()) body += tagged("h2", HandInText::tr("The student's own runs"));
  for (const Exhibit& exhibit : ownRuns) body += exhibitHtml(withoutPaths(exhibit));
  const QString date = handIn.saved.left(10);
  return page.whole(handIn.student.isEmpty() ? date : handIn.student + ", " + date, body,
                    handIn.asHtmlElement());
}

QString workedAnswersPage(const Lesson& lesson, const QString& folder) {
  HtmlPage page(lesson, folder);
  const std::vector<LessonButton> buttons = lesson.all<LessonButton>();
  QString body;
  int headed = -1;  // The button whose heading was written last.
  const auto head = [&](int button) {
    if (std::exchange(headed, button) != button)
      body += "<h2>" + page.label(toQString(buttons[button].label)) + "</h2>\n";
  };
  int exercises = 0;
  for (const auto& block : lesson.blocks) {
    if (const auto* prediction = std::get_if<LessonPrediction>(&block)) {
      head(prediction->button);
      body += "<p>" + page.label(toQString(prediction->question)) + "</p>\n<blockquote>" +
              page.label(toQString(prediction->choices[prediction->right])) + "</blockquote>\n";
    } else if (const auto* reveal = std::get_if<LessonReveal>(&block)) {
      head(reveal->button);
      body += page.prose(reveal->text);
    } else if (const auto* task = std::get_if<LessonTask>(&block)) {
      body += tagged("h2", HandInText::tr("Exercise %1").arg(++exercises)) + page.prose(task->text);
    } else if (const auto* number = std::get_if<LessonNumber>(&block)) {
      body += "<p>" + page.label(toQString(number->label)) + ": " +
              tagged("b", describeAnswer(lesson, *number)) +
              toQString(number->toleranceText()).toHtmlEscaped() + "</p>\n";
    } else if (const auto* answer = std::get_if<LessonAnswer>(&block)) {
      body += answer->worked.empty()
                  ? quietly(HandInText::tr("The lesson has no worked answer to this."))
                  : tagged("h3", HandInText::tr("Worked answer")) + page.prose(answer->worked);
    }
  }
  return page.whole(HandInText::tr("Worked answers"), body);
}

}  // namespace proxlens::ui
