#include "ui/teaching/lessons/lesson_panel.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QFileInfo>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>

#include "core/base/error.h"
#include "core/io/atomic_file.h"
#include "ui/classwork/hand_in.h"
#include "ui/teaching/lessons/lesson_scroller.h"
#include "ui/teaching/widgets/lesson_text.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::ui {
namespace {

constexpr const char* folderKey = "lessons/folder";
constexpr const char* studentKey = "lessons/student";

// A teacher's folder may be on a stick that is not plugged in today.
std::vector<CourseEntry> rememberedCourse() {
  const QString folder = QSettings().value(folderKey).toString();
  try {
    return folder.isEmpty() ? std::vector<CourseEntry>() : courseInFolder(toPath(folder));
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

LessonPanel::LessonPanel(Workbench& workbench, QWidget* parent)
    : QWidget(parent),
      workbench_(workbench),
      player_(new LessonPlayer(workbench, this)),
      entries_(builtInCourse()),
      titles_(makeComboBox("titles", tr("Lesson"))),
      scroller_(new LessonScroller) {
  scroller_->setAccessibleName(tr("Text of the lesson"));
  auto* top = new QHBoxLayout;
  top->setContentsMargins(10, 8, 10, 4);
  top->addWidget(titles_);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->setSpacing(0);
  layout->addLayout(top);
  layout->addWidget(scroller_, 1);

  notebookDue_.setSingleShot(true);
  notebookDue_.setInterval(700);
  connect(&notebookDue_, &QTimer::timeout, this, &LessonPanel::keepNotebooks);
  workbench.askBeforeClosing([this] { return mayClose(); });
  connect(titles_, &QComboBox::currentIndexChanged, this, &LessonPanel::load);
  connect(&theme(), &Theme::changed, this, [this] { display(true); });
  // An editor may save by replacing the file, which takes a moment.
  connect(&watcher_, &QFileSystemWatcher::fileChanged, this,
          [this] { QTimer::singleShot(200, this, &LessonPanel::load); });
  std::ranges::copy(rememberedCourse(), std::back_inserter(entries_));
  list(0);
}

LessonPanel::~LessonPanel() {
  keepNotebooks();
}

void LessonPanel::openFolder(const std::filesystem::path& folder) {
  const std::vector<CourseEntry> own = courseInFolder(folder);
  QSettings().setValue(folderKey, fromPath(folder));
  std::erase_if(entries_, [](const CourseEntry& entry) { return !entry.builtIn; });
  const auto first = static_cast<int>(entries_.size());
  entries_.insert(entries_.end(), own.begin(), own.end());
  list(first);
}

void LessonPanel::list(int current) {
  const QSignalBlocker blocker(titles_);
  titles_->clear();
  for (const CourseEntry& entry : entries_) {
    const QString title =
        entry.builtIn
            ? QStringLiteral("%1. %2").arg(titles_->count() + 1).arg(entry.title.section(':', 0, 0))
            : entry.title;
    titles_->addItem(title, QFileInfo(entry.path).completeBaseName());
  }
  titles_->setCurrentIndex(current);
  load();
}

void LessonPanel::load() {
  keepNotebooks();
  const CourseEntry& entry = entries_[titles_->currentIndex()];
  if (!watcher_.files().isEmpty()) watcher_.removePaths(watcher_.files());
  if (!entry.builtIn) watcher_.addPath(entry.path);
  const bool same = std::exchange(notebookPath_, entry.notebookPath()) == entry.notebookPath();
  state_.reset();
  try {
    state_ = std::make_shared<LessonState>(LessonState{entry.read()});
    state_->sliders = state_->lesson.all<LessonSlider>();
    state_->notebook.fit(state_->lesson);  // It stays so where the file cannot be read.
    if (const auto unkept = unkept_.find(notebookPath_); unkept != unkept_.end()) {
      state_->notebook = unkept->second->notebook;
      state_->kept = unkept->second->kept;
      state_->notebook.fit(state_->lesson);
      state_->kept.fit(state_->lesson);
      unkept->second = state_;
    } else {
      state_->notebook = state_->kept = entry.readNotebook(state_->lesson);
    }
  } catch (const InputError& error) {
    fault_ = toQString(error.what());
    if (state_) workbench_.warn(Cause::saving, fault_);
  }
  display(same);
}

void LessonPanel::display(bool keepPlace) {
  const int index = titles_->currentIndex();
  auto* page = new QWidget;
  auto* layout = new QVBoxLayout(page);
  layout->setContentsMargins(10, 6, 10, 10);
  layout->setSpacing(8);
  if (state_) {
    auto* lesson = new LessonPage(workbench_, *player_, state_);
    lesson->setWorkedAnswersShown(workedAnswersShown_);
    connect(lesson, &LessonPage::notebookChanged, this, [this] {
      unkept_[notebookPath_] = state_;
      // Not started again by each key, or a student who types on would have nothing kept.
      if (!notebookDue_.isActive()) notebookDue_.start();
    });
    connect(
        lesson, &LessonPage::answerMoved, this, [this] { display(true); }, Qt::QueuedConnection);
    connect(lesson, &LessonPage::opened, scroller_, &LessonScroller::bringIntoView);
    layout->addWidget(lesson);
    layout->addWidget(makeHandIn());
  } else {
    const QString name = QFileInfo(entries_[index].path).fileName();
    layout->addWidget(
        wrapped(plainLabel(tr("%1 cannot be opened").arg(name), LabelRole::heading), "title"));
    QLabel* fault = wrapped(plainLabel(fault_), "fault");
    fault->setProperty("role", "error");
    layout->addWidget(fault);
  }
  layout->addStretch();
  if (index + 1 < titles_->count()) {
    auto* next = makePushButton("next", tr("Next lesson"));
    connect(next, &QPushButton::clicked, this,
            [this, index] { titles_->setCurrentIndex(index + 1); });
    layout->addWidget(next);
  }
  scroller_->setPage(page, keepPlace);
}

QWidget* LessonPanel::makeHandIn() {
  auto* name = new QLineEdit(QSettings().value(studentKey).toString());
  name->setObjectName("student");
  name->setAccessibleName(tr("Your name"));
  name->setPlaceholderText(tr("Your name"));
  QPushButton* save =
      makePushButton("handIn", tr("Save a page to hand in…"),
                     tr("Your predictions, answers, attachments and runs, as one HTML file"));
  QPushButton* again = makePushButton("startAgain", tr("Start this lesson again…"),
                                      tr("Clears your predictions and answers"));
  connect(name, &QLineEdit::textEdited, this,
          [](const QString& text) { QSettings().setValue(studentKey, text); });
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
  for (QWidget* part : std::initializer_list<QWidget*>{
           plainLabel(tr("Hand in"), LabelRole::heading), name, save, again}) {
    column->addWidget(part);
  }
  return box;
}

void LessonPanel::focusText() {
  QWidget* last = scroller_->widget()->focusWidget();
  (last != nullptr && last->isEnabled() ? last : scroller_)->setFocus();
}

void LessonPanel::setWorkedAnswersShown(bool on) {
  workedAnswersShown_ = on;
  if (auto* page = scroller_->widget()->findChild<LessonPage*>()) page->setWorkedAnswersShown(on);
}

void LessonPanel::startAgain() {
  QMessageBox box(QMessageBox::NoIcon, tr("Start again"),
                  tr("Discard your predictions, answers and attachments in this lesson?"),
                  QMessageBox::Discard | QMessageBox::Cancel, this);
  box.setDefaultButton(QMessageBox::Cancel);
  if (box.exec() != QMessageBox::Discard || !state_) return;
  state_ = std::make_shared<LessonState>(LessonState{.lesson = state_->lesson,
                                                     .sliders = state_->lesson.all<LessonSlider>(),
                                                     .kept = state_->kept});
  state_->notebook.fit(state_->lesson);
  unkept_[notebookPath_] = state_;
  keepNotebooks();
  display(false);
}

void LessonPanel::keepNotebooks() {
  notebookDue_.stop();
  std::erase_if(unkept_, [this](const auto& entry) {
    const QString& path = entry.first;
    LessonState& state = *entry.second;
    try {
      Notebook stored;
      try {
        stored = Notebook::read(path);
      } catch (const InputError& error) {
        workbench_.warn(Cause::saving, toQString(error.what()));
      }
      stored.fit(state.lesson);
      Notebook merged = state.notebook;
      merged.merge(state.kept, stored);
      merged.write(path);
    } catch (...) {
      keepingFault_ = currentFailure();
      workbench_.warn(Cause::saving, tr("Your answers cannot be kept for later, so save a page to "
                                        "hand in before you close the window. %1")
                                         .arg(keepingFault_));
      return false;
    }
    state.kept = state.notebook;
    return true;
  });
}

bool LessonPanel::mayClose() {
  keepNotebooks();
  if (unkept_.empty()) return true;
  QStringList titles;
  for (const auto& [path, state] : unkept_) titles << toQString(state->lesson.title);
  QMessageBox box(QMessageBox::NoIcon, tr("Unsaved answers"),
                  tr("Your latest answers to “%1” could not be kept. %2\n\nCancel, and then make "
                     "room on the disk or save a page to hand in.")
                      .arg(titles.join("”, “"), keepingFault_),
                  QMessageBox::Discard | QMessageBox::Cancel, window());
  box.setTextFormat(Qt::PlainText);
  box.setDefaultButton(QMessageBox::Cancel);
  return box.exec() == QMessageBox::Discard;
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
  const QString student = QSettings().value(studentKey).toString().simplified();
  savePage(tr("Save a page to hand in"), "answers",
           handInPage(state.lesson, state.notebook, student, ownRuns));
}

void LessonPanel::saveWorkedAnswers() {
  savePage(tr("Save the worked answers"), "worked", workedAnswersPage(openLesson().lesson));
}

void LessonPanel::savePage(const QString& title, const QString& ending, const QString& html) {
  const std::filesystem::path path =
      askSavePath(window(), title, tr("Web page (*.html)"),
                  titles_->currentData().toString() + '-' + ending + ".html");
  if (path.empty()) return;
  workbench_.session().notices().withdraw({Cause::saving});
  if (!workbench_.session().saves().now([&] { writeFile(path, html.toStdString(), true); })) return;
  workbench_.inform(tr("Saved %1.").arg(fromPath(path.filename())));
}

}  // namespace proxlens::ui
