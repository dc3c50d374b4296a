#include "ui/classwork/marking_files.h"

#include "core/io/atomic_file.h"
#include "core/io/csv.h"
#include "ui/classwork/html_page.h"
#include "ui/classwork/lesson_pages.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

struct MarkingPageText {
  Q_DECLARE_TR_FUNCTIONS(Marking)
};

const Notebook::Answer& answerOf(const MarkedLesson::Student& student, const QString& key) {
  static const Notebook::Answer none;
  const auto found = student.handIn.notebook.answers.find(key);
  return found != student.handIn.notebook.answers.end() ? found->second : none;
}

int classSize(const MarkedLesson& marked) {
  return static_cast<int>(std::ranges::count_if(marked.students, &MarkedLesson::Student::latest));
}

std::string marksCsv(const MarkedLesson& marked) {
  // The mark makes a spreadsheet read the names as UTF-8.
  std::string csv =
      "\xef\xbb\xbfstudent,file,saved,points,out_of,predictions_made,predictions_right";
  for (const MarkedLesson::Question& question : marked.questions) {
    for (const char* column : {"given", "right", "points"})
      csv += ",number_" + question.name.toStdString() + '_' + column;
  }
  for (std::size_t index = 1; index <= marked.exercises.size(); ++index)
    csv += ",answer_" + std::to_string(index);
  csv += ",notes\n";
  const bool predictionsKnown = !marked.lesson.blocks.empty();
  const auto text = [](const QString& cell) { return csvField(cell.trimmed().toStdString()); };
  for (const MarkedLesson::Student& student : marked.students) {
    csv +=
        text(student.handIn.student) + ',' + text(student.file) + ',' + text(student.handIn.saved);
    // What could not be marked stays blank, since 0 would be a mark.
    csv +=
        marked.outOf > 0 ? ',' + csvNumber(student.points) + ',' + csvNumber(marked.outOf) : ",,";
    csv += ',' + csvNumber(student.predictionsMade) + ',' +
           (predictionsKnown || student.predictionsRight > 0 ? csvNumber(student.predictionsRight)
                                                             : "");
    for (std::size_t index = 0; index < student.marks.size(); ++index) {
      const auto& [given, right, accepted] = student.marks[index];
      const double points = accepted ? marked.questions[index].number.points : 0;
      csv += ',' + text(given) + ',' + (right ? csvNumber(*right) + ',' + csvNumber(points) : ",");
    }
    for (const MarkedLesson::Exercise& exercise : marked.exercises)
      csv += ',' + text(answerOf(student, exercise.key).text);
    csv += ',' + text(student.notes.join(' ')) + '\n';
  }
  return csv;
}

QString summaryHtml(const MarkedLesson& marked, const std::vector<Marking::Unread>& unread) {
  QString html;
  for (const QString& warning : marked.warnings) html += tagged("p class=\"wrong\"", warning);
  for (const auto& [file, reason] : unread)
    html +=
        tagged("p class=\"wrong\"", MarkingPageText::tr("%1 was not marked. %2").arg(file, reason));
  html += "<table>" +
          tableHeadings({MarkingPageText::tr("Student"), MarkingPageText::tr("Points for numbers"),
                         MarkingPageText::tr("File"), MarkingPageText::tr("Notes")});
  for (const MarkedLesson::Student& student : marked.students) {
    const QString points = MarkingPageText::tr("%1 of %2").arg(student.points).arg(marked.outOf);
    html += "<tr>" + tagged("td", student.handIn.student) +
            tagged("td", marked.outOf > 0 ? points : "") + tagged("td", student.file) +
            tagged("td", student.notes.join(' ')) + "</tr>\n";
  }
  return html + "</table>\n";
}

// The task, what is right, and how many got each number.
QString taskHtml(HtmlPage& page, const MarkedLesson& marked, int index) {
  const MarkedLesson::Exercise& exercise = marked.exercises[index];
  QString html = tagged("h2", MarkingPageText::tr("Exercise %1").arg(index + 1));
  if (exercise.task.empty()) {
    if (!marked.lesson.blocks.empty())
      html += quietly(MarkingPageText::tr("The lesson no longer has this one."));
    return html + "<p>" + page.label(exercise.key) + "</p>\n";
  }
  QString right;
  for (std::size_t at = 0; at < marked.questions.size(); ++at) {
    const auto& [name, own, number] = marked.questions[at];
    if (own != index || !number.hasAnswer()) continue;
    const auto count = std::ranges::count_if(
        marked.students,
        [at](const MarkedLesson::Student& one) { return one.latest && one.marks[at].accepted; });
    right += "<p>" + tagged("b", name) + page.label(toQString(number.label)) + ": " +
             (describeAnswer(marked.lesson, number) + ' ' + toQString(number.toleranceText()))
                 .trimmed()
                 .toHtmlEscaped() +
             ". " +
             tagged("b", MarkingPageText::tr("%1 of %2 right.").arg(count).arg(classSize(marked))) +
             "</p>\n";
  }
  if (!exercise.worked.empty()) right += page.prose(exercise.worked);
  html += page.prose(exercise.task);
  if (right.isEmpty()) return html;
  return html + "<div class=\"worked\">" + tagged("h4", MarkingPageText::tr("Worked answer")) +
         right + "</div>\n";
}

QString studentHtml(HtmlPage& page, const MarkedLesson& marked,
                    const MarkedLesson::Student& student, int exercise) {
  std::map<QString, QString> verdicts;
  for (std::size_t at = 0; at < marked.questions.size(); ++at) {
    const auto& [given, right, accepted] = student.marks[at];
    if (marked.questions[at].exercise != exercise || !right) continue;
    const QString value = shortNumber(*right, 6);
    verdicts[toQString(marked.questions[at].number.label)] =
        accepted ? tagged("span class=\"right\"", "✓ " + value)
                 : tagged("span class=\"wrong\"", MarkingPageText::tr("✗ It is %1").arg(value));
  }
  const Notebook::Answer& answer = answerOf(student, marked.exercises[exercise].key);
  QString html = tagged("h3", student.name()) + page.answer(answer, student.file, verdicts);
  if (answer.exhibits.empty()) return html;
  html += "<details>" +
          tagged("summary", MarkingPageText::tr("Attached views: %1").arg(answer.exhibits.size()));
  for (const Exhibit& exhibit : answer.exhibits) html += exhibitHtml(exhibit);
  return html + "</details>\n";
}

QString answersPage(const MarkedLesson& marked, const std::vector<Marking::Unread>& unread) {
  HtmlPage page(marked.lesson, marked.folder);
  QString body = summaryHtml(marked, unread);
  for (int index = 0; index < std::ssize(marked.exercises); ++index) {
    body += taskHtml(page, marked, index);
    for (const MarkedLesson::Student& student : marked.students) {
      const MarkedLesson::Exercise& exercise = marked.exercises[index];
      if (!exercise.task.empty() || !answerOf(student, exercise.key).empty())
        body += studentHtml(page, marked, student, index);
    }
  }
  return page.whole(
      MarkingPageText::tr("Answers by question. Hand-ins: %1").arg(marked.students.size()), body);
}

QString predictionsPage(const MarkedLesson& marked) {
  HtmlPage page(marked.lesson, marked.folder);
  const int students = classSize(marked);
  QString body = marked.polls.empty() ? quietly(MarkingPageText::tr("There are none.")) : "";
  for (const MarkedLesson::Poll& poll : marked.polls) {
    body += "<h2>" + page.label(poll.question) + "</h2>\n<table>";
    int none = students - poll.late;
    for (int index = 0; index < poll.choices.size(); ++index) {
      const bool right = index == poll.right;
      none -= poll.votes[index];
      body += QStringLiteral(R"(<tr%1><td width="45%">%2</td><td width="6%">%3</td>)"
                             R"(<td><div class="bar" style="width: %4%"></div></td></tr>)"
                             "\n")
                  .arg(QString(right ? " class=\"right\"" : ""),
                       page.label(poll.choices[index]) + (right ? " ✓" : ""),
                       QString::number(poll.votes[index]),
                       QString::number(100 * poll.votes[index] / students));
    }
    body += "</table>\n";
    if (none + poll.late > 0) {
      body += quietly(MarkingPageText::tr("Not counted: %1 made after the run, and %2 not made.")
                          .arg(poll.late)
                          .arg(none));
    }
  }
  return page.whole(MarkingPageText::tr("The class's predictions. Class size: %1").arg(students),
                    body);
}

}  // namespace

MarkingFiles::MarkingFiles(const MarkedLesson& marked, const std::filesystem::path& folder)
    : marks(folder / (marked.name + "-marks.csv").toStdU16String()),
      answers(folder / (marked.name + "-by-question.html").toStdU16String()),
      predictions(folder / (marked.name + "-predictions.html").toStdU16String()) {}

void writeMarking(const Marking& marking, const std::filesystem::path& folder, bool force) {
  if (marking.lessons.empty()) return;
  makeFolder(folder);
  for (const MarkedLesson& marked : marking.lessons) {
    const MarkingFiles files(marked, folder);
    for (const auto& path : {files.marks, files.answers, files.predictions})
      checkOutput(path, force);
  }
  for (const MarkedLesson& marked : marking.lessons) {
    const MarkingFiles files(marked, folder);
    writeFile(files.marks, marksCsv(marked), force);
    writeFile(files.answers, answersPage(marked, marking.unread).toStdString(), force);
    writeFile(files.predictions, predictionsPage(marked).toStdString(), force);
  }
}

}  // namespace proxlens::ui
