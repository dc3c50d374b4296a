#include "ui/teaching/lessons/lesson_panel.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QDesktopServices>
#include <QFileInfo>
#include <QLabel>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>
#include <QToolButton>
#include <QUrl>

#include "core/base/error.h"
#include "core/teaching/lesson_measure.h"
#include "ui/classwork/student.h"
#include "ui/teaching/homework/student_field.h"
#include "ui/teaching/lessons/course_overview.h"
#include "ui/teaching/lessons/lesson_scroller.h"
#include "ui/teaching/widgets/cards.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::ui {
namespace {

constexpr const char* folderKey = "lessons/folder";
constexpr const char* lessonKey = "lessons/last";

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
      overview_(makeIconButton("showOverview", "course", tr("Overview of the course"))),
      byParts_(makeIconButton("byParts", "parts", tr("One part to a screen"))),
      titles_(makeComboBox("titles", tr("Lesson"))),
      scroller_(new LessonScroller) {
  scroller_->setAccessibleName(tr("Text of the lesson"));
  auto* top = new QHBoxLayout;
  top->setContentsMargins(10, 8, 10, 4);
  top->setSpacing(2);
  overview_->setCheckable(true);
  byParts_->setCheckable(true);
  top->addWidget(overview_);
  top->addWidget(titles_, 1);
  top->addWidget(byParts_);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->setSpacing(0);
  layout->addLayout(top);
  layout->addWidget(scroller_, 1);
  layout->addWidget(partBar_ = makePartBar());

  notebookDue_.setSingleShot(true);
  notebookDue_.setInterval(700);
  connect(&notebookDue_, &QTimer::timeout, this, &LessonPanel::keepNotebooks);
  workbench.askBeforeClosing([this] { return mayClose(); });
  connect(titles_, &QComboBox::currentIndexChanged, this, &LessonPanel::load);
  connect(titles_, &QComboBox::activated, this, [this] {
    if (overview_->isChecked()) overview_->click();
  });
  connect(overview_, &QToolButton::clicked, this, [this] {
    keepNotebooks();
    display(false);
  });
  connect(byParts_, &QToolButton::clicked, this, [this](bool on) {
    paged_ = on;
    showPart(partInView());
  });
  connect(&theme(), &Theme::changed, this, [this] {
    part_ = partInView();
    display(true);
  });
  // An editor may save by replacing the file, which takes a moment.
  connect(&watcher_, &QFileSystemWatcher::fileChanged, this,
          [this] { QTimer::singleShot(200, this, &LessonPanel::load); });
  std::ranges::copy(rememberedCourse(), std::back_inserter(entries_));
  const auto last =
      std::ranges::find(entries_, QSettings().value(lessonKey).toString(), &CourseEntry::path);
  list(last != entries_.end() ? static_cast<int>(last - entries_.begin()) : 0);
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
    titles_->addItem(title, entry.name());
  }
  titles_->setCurrentIndex(current);
  load();
}

void LessonPanel::load() {
  keepNotebooks();
  const CourseEntry& entry = this->entry();
  QSettings().setValue(lessonKey, entry.path);
  if (!watcher_.files().isEmpty()) watcher_.removePaths(watcher_.files());
  if (!entry.builtIn) watcher_.addPath(entry.path);
  const bool same = std::exchange(notebookPath_, entry.notebookPath()) == entry.notebookPath();
  state_.reset();
  try {
    state_ = std::make_shared<LessonState>(
        LessonState{.lesson = entry.read(), .folder = entry.folder()});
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
  overview_->setChecked(false);
  if (!same) {
    part_ = 0;
    paged_.reset();
    sceneDue_ = true;
  }
  display(same);
  if (isVisible()) showScene();
}

const CourseEntry& LessonPanel::entry() const {
  return entries_[titles_->currentIndex()];
}

std::vector<CourseEntry> LessonPanel::course() const {
  std::vector<CourseEntry> course = rememberedCourse();
  std::ranges::copy_if(entries_, std::back_inserter(course), &CourseEntry::builtIn);
  return course;
}

// The window is still arranging its tabs, which a scene would change.
void LessonPanel::showEvent(QShowEvent*) {
  QTimer::singleShot(0, this, &LessonPanel::showScene);
}

void LessonPanel::showScene() {
  if (!std::exchange(sceneDue_, false) || !state_ || !state_->lesson.scene || state_->lastButton)
    return;
  const Lesson lesson = state_->lesson;
  try {
    player_->showScene(withStudentSeed(*lesson.scene, seedOfStudent(studentsName())),
                       lesson.sceneRuns);
  } catch (...) {
    workbench_.warn(Cause::action, currentFailure());
  }
}

void LessonPanel::follow(const QString& link) {
  const QUrl url(link);
  if (url.isRelative()) {
    const QString path = entry().folder() + '/' + url.path();
    const auto linked = std::ranges::find_if(
        entries_, [&](const CourseEntry& one) { return QFileInfo(one.path) == QFileInfo(path); });
    if (linked != entries_.end())
      return titles_->setCurrentIndex(static_cast<int>(linked - entries_.begin()));
    return workbench_.warn(Cause::action,
                           tr("%1 is not in the list. Open its folder again.").arg(url.path()));
  }
  QMessageBox box(QMessageBox::NoIcon, tr("Open a link"),
                  tr("Open this address in your browser?\n\n%1").arg(QString(url.toEncoded())),
                  QMessageBox::Open | QMessageBox::Cancel, this);
  box.setTextFormat(Qt::PlainText);
  if (box.exec() == QMessageBox::Open) QDesktopServices::openUrl(url);
}

QWidget* LessonPanel::makePartBar() {
  back_ = makePushButton("previousPart", tr("Back"));
  forward_ = makePushButton("nextPart", tr("Next"));
  partName_ = plainLabel({}, LabelRole::muted);
  partName_->setObjectName("part");
  partName_->setAlignment(Qt::AlignCenter);
  connect(back_, &QPushButton::clicked, this, [this] { showPart(part_ - 1); });
  connect(forward_, &QPushButton::clicked, this, [this] { showPart(part_ + 1); });
  auto* bar = new QWidget;
  auto* row = new QHBoxLayout(bar);
  row->setContentsMargins(10, 4, 10, 6);
  row->addWidget(back_);
  row->addWidget(partName_, 1);
  row->addWidget(forward_);
  return bar;
}

int LessonPanel::partInView() const {
  const auto* page = scroller_->widget()->findChild<LessonPage*>();
  return page != nullptr && page->isVisible() ? page->partInView() : part_;
}

void LessonPanel::showPart(int part) {
  auto* page = scroller_->widget()->findChild<LessonPage*>();
  const bool hasParts = page != nullptr && page->parts() > 1;
  const Lesson::Paged wanted = hasParts ? state_->lesson.paged : Lesson::Paged::no;
  const bool paged =
      hasParts &&
      paged_.value_or(wanted == Lesson::Paged::yes ||
                      (wanted == Lesson::Paged::inPresentation && theme().presentation()));
  const bool wasPaged = !partBar_->isHidden();
  byParts_->setEnabled(hasParts);
  byParts_->setChecked(paged);
  partBar_->setVisible(paged);
  if (page == nullptr) return;
  const int last = page->parts() - 1;
  if (std::exchange(part_, std::clamp(part, 0, last)) != part) scroller_->ensureVisible(0, 0);
  page->showPart(paged ? std::optional(part_) : std::nullopt);
  if (wasPaged && !paged && part_ > 0) {  // Once the other parts have their places.
    QTimer::singleShot(0, page, [this, shown = page->part(part_)] {
      if (scroller_->isAncestorOf(shown)) scroller_->bringIntoView(shown, shown);
    });
  }
  ending_->setVisible(!paged || part_ == last);
  partName_->setText(tr("%1 of %2").arg(part_ + 1).arg(last + 1));
  back_->setEnabled(part_ > 0);
  forward_->setEnabled(part_ < last);
}

void LessonPanel::display(bool keepPlace) {
  const int index = titles_->currentIndex();
  if (overview_->isChecked()) {
    const auto open = [this](int chosen) {
      chosen == titles_->currentIndex() ? overview_->click() : titles_->setCurrentIndex(chosen);
    };
    scroller_->setPage(makeCourseOverview(entries_, index, open), keepPlace);
    return showPart(part_);
  }
  auto* page = new QWidget;
  ending_ = new QWidget;
  auto* ending = new QVBoxLayout(ending_);
  ending->setContentsMargins({});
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
    connect(lesson, &LessonPage::linkFollowed, this, &LessonPanel::follow, Qt::QueuedConnection);
    layout->addWidget(lesson);
    ending->addWidget(makeHandIn(!lesson->asksForName()));
  } else {
    const QString name = QFileInfo(entries_[index].path).fileName();
    layout->addWidget(
        wrapped(plainLabel(tr("%1 cannot be opened").arg(name), LabelRole::heading), "title"));
    QLabel* fault = wrapped(plainLabel(fault_), "fault");
    fault->setProperty("role", "error");
    layout->addWidget(fault);
  }
  layout->addWidget(ending_);
  layout->addStretch();
  if (index + 1 < titles_->count()) {
    auto* next = makePushButton("next", tr("Next lesson"));
    connect(next, &QPushButton::clicked, this,
            [this, index] { titles_->setCurrentIndex(index + 1); });
    ending->addSpacing(8);
    ending->addWidget(next);
  }
  scroller_->setPage(page, keepPlace);
  showPart(part_);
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
                                                     .kept = state_->kept,
                                                     .folder = state_->folder});
  state_->notebook.fit(state_->lesson);
  unkept_[notebookPath_] = state_;
  keepNotebooks();
  part_ = 0;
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

}  // namespace proxlens::ui
