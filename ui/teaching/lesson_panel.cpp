#include "ui/teaching/lesson_panel.h"

#include <QApplication>
#include <QBoxLayout>
#include <QComboBox>
#include <QFileInfo>
#include <QLabel>
#include <QPointer>
#include <QPushButton>
#include <QScrollArea>
#include <QScrollBar>
#include <QSettings>
#include <QTimer>

#include "core/base/error.h"
#include "ui/session/background.h"
#include "ui/teaching/lesson_text.h"
#include "ui/teaching/try_button.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::ui {
namespace {

constexpr const char* folderKey = "lessons/folder";

// A teacher's folder may be on a stick that is not plugged in today.
std::vector<CourseEntry> rememberedCourse() {
  const QString folder = QSettings().value(folderKey).toString();
  try {
    return folder.isEmpty() ? std::vector<CourseEntry>() : courseInFolder(toPath(folder));
  } catch (const InputError&) {
    return {};
  }
}

// A long word must not widen the column.
QLabel* wrapped(QLabel* label, const char* name) {
  label->setObjectName(name);
  label->setWordWrap(true);
  label->setMinimumWidth(1);
  return label;
}

}  // namespace

LessonPanel::LessonPanel(Workbench& workbench, QWidget* parent)
    : QWidget(parent),
      workbench_(workbench),
      player_(new LessonPlayer(workbench, this)),
      entries_(builtInCourse()),
      titles_(makeComboBox("titles", tr("Lesson"))),
      scroller_(new QScrollArea) {
  scroller_->setWidgetResizable(true);
  scroller_->setFrameShape(QFrame::NoFrame);
  scroller_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  scroller_->setAccessibleName(tr("Text of the lesson"));
  auto* top = new QHBoxLayout;
  top->setContentsMargins(10, 8, 10, 4);
  top->addWidget(titles_);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->setSpacing(0);
  layout->addLayout(top);
  layout->addWidget(scroller_, 1);

  connect(titles_, &QComboBox::currentIndexChanged, this, &LessonPanel::display);
  connect(&theme(), &Theme::changed, this, &LessonPanel::redisplay);
  // An editor may save by replacing the file, which takes a moment.
  connect(&watcher_, &QFileSystemWatcher::fileChanged, this,
          [this] { QTimer::singleShot(200, this, &LessonPanel::redisplay); });
  std::ranges::copy(rememberedCourse(), std::back_inserter(entries_));
  list(0);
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
  display();
}

void LessonPanel::display() {
  const int index = titles_->currentIndex();
  const CourseEntry& entry = entries_[index];
  if (!watcher_.files().isEmpty()) watcher_.removePaths(watcher_.files());
  if (!entry.builtIn) watcher_.addPath(entry.path);

  auto* page = new QWidget;
  auto* layout = new QVBoxLayout(page);
  layout->setContentsMargins(10, 6, 10, 10);
  layout->setSpacing(8);
  try {
    addLesson(*layout, entry.read());
  } catch (const InputError& error) {
    const QString name = QFileInfo(entry.path).fileName();
    layout->addWidget(
        wrapped(plainLabel(tr("%1 cannot be opened").arg(name), LabelRole::heading), "title"));
    QLabel* fault = wrapped(plainLabel(toQString(error.what())), "fault");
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
  // The old page may hold the button that is being clicked.
  if (QWidget* old = scroller_->takeWidget()) old->deleteLater();
  scroller_->setWidget(page);
  page->setAutoFillBackground(false);
}

void LessonPanel::redisplay() {
  const QScrollBar* bar = scroller_->verticalScrollBar();
  const double share = bar->value() / std::max(1.0, static_cast<double>(bar->maximum()));
  display();
  QTimer::singleShot(0, this, [this, share] {
    QScrollBar* after = scroller_->verticalScrollBar();
    after->setValue(qRound(share * after->maximum()));
  });
}

void LessonPanel::addLesson(QVBoxLayout& layout, const Lesson& lesson) {
  QLabel* title = wrapped(plainLabel(toQString(lesson.title), LabelRole::heading), "title");
  QFont larger = QApplication::font();
  larger.setPointSizeF(larger.pointSizeF() * 1.25);
  title->setFont(larger);
  layout.addWidget(title);

  int buttons = 0;
  for (const auto& block : lesson.blocks) {
    if (const auto* markdown = std::get_if<std::string>(&block)) {
      QLabel* text = wrapped(new QLabel, "text");
      text->setTextFormat(Qt::RichText);
      text->setTextInteractionFlags(Qt::TextSelectableByMouse);
      text->setText(inertRichText(toQString(*markdown), QApplication::font()));
      layout.addWidget(text);
      continue;
    }
    const auto& button = std::get<LessonButton>(block);
    auto* widget = new TryButton(toQString(button.label));
    widget->setObjectName(QStringLiteral("button%1").arg(++buttons));
    connect(widget, &TryButton::clicked, this, [this, button, widget] { press(button, widget); });
    layout.addWidget(widget);
  }
}

void LessonPanel::press(const LessonButton& button, QAbstractButton* widget) {
  const QPointer<QAbstractButton> pressed(widget);  // `play` may open a dialog.
  try {
    if (!player_->play(button)) return;
  } catch (...) {
    workbench_.warn(Cause::action, currentFailure());
    return;
  }
  for (QAbstractButton* other : scroller_->widget()->findChildren<QAbstractButton*>()) {
    other->setChecked(other == pressed);
  }
  // Scroll to show the text below the button, which says what to notice.
  if (pressed && pressed->parentWidget() == scroller_->widget()) {
    const int room = std::min(11 * fontMetrics().height(), scroller_->viewport()->height() / 2);
    scroller_->ensureVisible(0, pressed->geometry().bottom() + room, 0, 0);
  }
}

}  // namespace proxlens::ui
