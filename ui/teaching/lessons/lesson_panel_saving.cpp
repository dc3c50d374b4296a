// The part of LessonPanel that writes pages and copies of the open lesson.
#include <QBoxLayout>
#include <QDateTime>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>

#include "core/base/error.h"
#include "core/io/atomic_file.h"
#include "ui/classwork/lesson_check.h"
#include "ui/classwork/lesson_pages.h"
#include "ui/classwork/student.h"
#include "ui/teaching/exhibit.h"
#include "ui/teaching/homework/student_field.h"
#include "ui/teaching/lessons/lesson_panel.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::ui {

QWidget* LessonPanel::makeHandIn(bool withName) {
  QPushButton* save =
      makePushButton("handIn", tr("Save a page to hand in…"),
                     tr("Your predictions, answers, attachments and runs, as one HTML file"));
  QPushButton* again = makePushButton("startAgain", tr("Start this lesson again…"),
                                      tr("Clears your predictions and answers"));
  connect(save, &QPushButton::clicked, this, [this] {
    try {
      saveHandIn();
    } catch (...) {
      workbench_.warn(Cause::saving, currentFailure());
    }
  });
  connect(again, &QPushButton::clicked, this, &LessonPanel::startAgain);

  auto* box = new QWidget;
  auto* column = new QVBoxLayout(box);
  column->setContentsMargins(0, 6, 0, 0);
  column->addWidget(plainLabel(tr("Hand in"), LabelRole::heading));
  if (withName) column->addWidget(makeStudentField());
  column->addWidget(save);
  column->addWidget(again);
  return box;
}

const LessonState& LessonPanel::openLesson() const {
  if (!state_) throw InputError(fault_.toStdString());
  return *state_;
}

void LessonPanel::saveHandIn() {
  const LessonState& state = openLesson();
  std::vector<LessonPicture> pictures;
  std::vector<Exhibit> ownRuns;
  for (const LessonButton& button : state.lesson.all<LessonButton>()) {
    if (!button.picture || std::ranges::count(pictures, *button.picture) > 0) continue;
    const std::vector<Run> runs = player_->studentsRuns(pictures.emplace_back(*button.picture));
    if (!runs.empty()) ownRuns.push_back(exhibitOfRuns(runs));
  }
  const HandIn handIn{.lesson = entry().name(),
                      .builtIn = entry().builtIn,
                      .title = toQString(state.lesson.title),
                      .student = studentsName(),
                      .saved = QDateTime::currentDateTime().toString(Qt::ISODate),
                      .exercises = NotebookKeys(state.lesson).exercises,
                      .notebook = state.notebook};
  savePage(handIn.student.isEmpty() ? tr("Save a page to hand in, without your name")
                                    : tr("Save a page to hand in"),
           handInFileName(handIn.lesson, handIn.student, studentsTag()),
           handInPage(state.lesson, state.folder, handIn, ownRuns));
}

void LessonPanel::saveWorkedAnswers() {
  savePage(tr("Save the worked answers"), entry().name() + "-worked.html",
           workedAnswersPage(openLesson().lesson, entry().folder()));
}

void LessonPanel::saveStudentsCopy() {
  const CourseEntry lesson = entry();
  const std::filesystem::path folder = askFolder(window(), tr("Save a student's copy in a folder"));
  if (folder.empty()) return;
  const std::filesystem::path path = writeStudentsCopy(lesson, folder, false);
  workbench_.inform(tr("Saved %1 without its answers.").arg(fromPath(path.filename())));
}

void LessonPanel::savePage(const QString& title, const QString& fileName, const QString& html) {
  const std::filesystem::path path =
      askSavePath(window(), title, tr("Web page (*.html)"), fileName);
  if (path.empty()) return;
  workbench_.session().notices().withdraw({Cause::saving});
  if (!workbench_.session().saves().now([&] { writeFile(path, html.toStdString(), true); })) return;
  workbench_.inform(tr("Saved %1.").arg(fromPath(path.filename())));
}

}  // namespace proxlens::ui
