#include "ui/teaching/homework/marks_page.h"

#include <QBoxLayout>
#include <QDesktopServices>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QTreeWidget>
#include <QUrl>

#include "ui/classwork/marking_files.h"
#include "ui/teaching/widgets/cards.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::ui {
namespace {

QPushButton* makeOpener(const char* name, const QString& text, const std::filesystem::path& path) {
  QPushButton* button = makePushButton(name, text);
  QObject::connect(button, &QPushButton::clicked, button,
                   [path] { QDesktopServices::openUrl(QUrl::fromLocalFile(fromPath(path))); });
  return button;
}

QLabel* faultLabel(const QString& text, const char* name) {
  QLabel* label = wrapped(plainLabel(text), name);
  label->setProperty("role", "error");
  return label;
}

QTreeWidget* makeMarksTable(const MarkedLesson& marked) {
  QStringList headings{MarksPage::tr("Student"), MarksPage::tr("Points")};
  for (const MarkedLesson::Question& question : marked.questions) headings << question.name;
  auto* table = new QTreeWidget;
  table->setObjectName("students");
  table->setAccessibleName(MarksPage::tr("Marks"));
  table->setRootIsDecorated(false);
  table->setSelectionMode(QAbstractItemView::NoSelection);
  table->setStyleSheet("QTreeView::item { padding: 1px 5px; }");
  table->setHeaderLabels(headings << MarksPage::tr("Predictions right") << MarksPage::tr("Notes"));
  table->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  table->setColumnHidden(1, marked.outOf == 0);
  for (const MarkedLesson::Student& student : marked.students) {
    auto* row = new QTreeWidgetItem(
        table, {student.name(), MarksPage::tr("%1 of %2").arg(student.points).arg(marked.outOf)});
    int column = 2;
    for (const auto& [given, right, accepted] : student.marks) {
      if (right) {
        row->setForeground(column, accepted ? theme().colours().good : theme().colours().bad);
        row->setToolTip(column, MarksPage::tr("It is %1").arg(shortNumber(*right, 6)));
      }
      row->setText(column++, (!right ? "" : accepted ? "✓ " : "✗ ") + given.simplified());
    }
    row->setText(
        column,
        MarksPage::tr("%1 of %2").arg(student.predictionsRight).arg(student.predictionsMade));
    row->setText(column + 1, student.notes.join(' '));
  }
  return table;
}

}  // namespace

MarksPage::MarksPage()
    : scroller_(new QScrollArea), background_([this](const QString& message) { say(message); }) {
  scroller_->setWidgetResizable(true);
  scroller_->setFrameShape(QFrame::NoFrame);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(scroller_);
}

void MarksPage::say(const QString& message) {
  QLabel* label = wrapped(plainLabel(message), "message");
  label->setAlignment(Qt::AlignCenter);
  scroller_->setWidget(label);
}

void MarksPage::mark(const std::filesystem::path& folder, std::vector<CourseEntry> course) {
  say(tr("Marking…"));
  background_.start([this, folder, course = std::move(course)](const std::stop_token& stop) {
    const auto tell = [this, stop](double fraction) {
      QMetaObject::invokeMethod(this, [this, stop, fraction] {
        if (!stop.stop_requested()) say(tr("Marking, %1 %").arg(qRound(100 * fraction)));
      });
    };
    return [this, folder, marking = markFolder(folder, course, {}, stop, tell)] {
      try {
        // The teacher may have added marks to the last table, so that is never replaced.
        int count = 1;
        while (exists(usualResultsFolder(folder, count))) ++count;
        writeMarking(marking, usualResultsFolder(folder, count), false);
        showMarks(marking, usualResultsFolder(folder, count));
      } catch (...) {
        say(currentFailure());
      }
    };
  });
}

void MarksPage::showMarks(const Marking& marking, const std::filesystem::path& results) {
  auto* page = new QWidget;
  auto* column = new QVBoxLayout(page);
  QStringList unread;
  for (const auto& [file, reason] : marking.unread)
    unread << tr("%1 was not marked. %2").arg(file, reason);
  if (!unread.isEmpty()) column->addWidget(faultLabel(unread.join('\n'), "unread"));
  for (const MarkedLesson& marked : marking.lessons) {
    column->addWidget(
        wrapped(plainLabel(toQString(marked.lesson.title), LabelRole::heading), "title"));
    for (const QString& warning : marked.warnings) {
      const QString remedy = tr(" Choose Learn › Open a folder of lessons, and mark again.");
      column->addWidget(faultLabel(warning + (marked.folder.isEmpty() ? remedy : ""), "warning"));
    }
    const MarkingFiles files(marked, results);
    auto* row = new QHBoxLayout;
    row->addWidget(makeOpener("byQuestion", tr("Answers by question"), files.answers));
    row->addWidget(makeOpener("predictions", tr("Predictions"), files.predictions));
    row->addWidget(makeOpener("csv", tr("Table of marks"), files.marks));
    row->addStretch();
    column->addLayout(row);
    column->addWidget(makeMarksTable(marked), 1);
  }
  const QString where =
      tr("Saved in the folder “%1”, among the hand-ins.").arg(fromPath(results.filename()));
  column->addWidget(wrapped(
      plainLabel(marking.lessons.empty() ? tr("Nothing was marked.") : where, LabelRole::muted),
      "saved"));
  column->addStretch();
  scroller_->setWidget(page);
}

}  // namespace proxlens::ui
