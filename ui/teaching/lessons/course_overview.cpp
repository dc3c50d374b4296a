#include "ui/teaching/lessons/course_overview.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <algorithm>

#include "core/base/error.h"
#include "ui/teaching/lessons/try_button.h"
#include "ui/teaching/widgets/cards.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

struct OverviewText {
  Q_DECLARE_TR_FUNCTIONS(CourseOverview)
};

// The buttons that were pressed, the predictions made and the exercises answered.
struct Progress {
  int done = 0;
  int all = 0;
  QString text;

  bool complete() const { return all > 0 && done == all; }
};

Progress progressOf(const CourseEntry& entry) {
  Lesson lesson;
  try {
    lesson = entry.read();
  } catch (const InputError&) {
    return {.text = OverviewText::tr("It cannot be opened")};
  }
  Notebook notebook = Notebook::peek(entry.storedNotebookPath()).value_or(Notebook());
  notebook.fit(lesson);
  const NotebookKeys keys(lesson);
  Progress progress;
  QStringList parts;
  const auto count = [&](const QStringList& all, const QString& text, const auto& isDone) {
    const auto done = static_cast<int>(std::ranges::count_if(all, isDone));
    progress.done += done;
    progress.all += static_cast<int>(all.size());
    if (!all.isEmpty()) parts << text.arg(done).arg(all.size());
  };
  count(keys.buttons, OverviewText::tr("tried\u00a0%1/\u2060%2"),
        [&](const QString& key) { return notebook.pressed.contains(key); });
  count(keys.predictions, OverviewText::tr("predicted\u00a0%1/\u2060%2"),
        [&](const QString& key) { return notebook.guesses.contains(key); });
  count(keys.exercises, OverviewText::tr("answered\u00a0%1/\u2060%2"),
        [&](const QString& key) { return !notebook.answers[key].empty(); });
  if (progress.done > 0)
    progress.text = progress.complete() ? OverviewText::tr("done") : parts.join(", ");
  return progress;
}

// A lesson's title, with a ring that fills as it is worked through.
class OverviewRow : public TryButton {
 public:
  OverviewRow(const QString& title, const Progress& progress)
      : TryButton(title, title.toHtmlEscaped() + details(progress)),
        share_(progress.all > 0 ? 1.0 * progress.done / progress.all : 0) {
    setAccessibleDescription(progress.text);
  }

 protected:
  QMargins textMargins() const override { return {fontMetrics().height() + 10, 3, 4, 3}; }

  void paintEvent(QPaintEvent*) override {
    const Theme::Colours& colours = theme().colours();
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(hasFocus() ? QPen(colours.accent, 2) : QPen(Qt::NoPen));
    painter.setBrush(isChecked() || underMouse() ? QBrush(colours.surface) : QBrush());
    painter.drawRoundedRect(QRectF(rect()).adjusted(1, 1, -1, -1), 5, 5);
    const double side = fontMetrics().height();
    const QRectF ring = QRectF(5, 3, side, side).adjusted(2, 2, -2, -2);
    painter.setPen(Qt::NoPen);
    painter.setBrush(share_ == 1 ? colours.good : colours.accent);
    painter.drawPie(ring, 90 * 16, -qRound(share_ * 360 * 16));
    painter.setPen(QPen(share_ == 1 ? colours.good : colours.muted, 1.2));
    painter.setBrush(Qt::NoBrush);
    painter.drawEllipse(ring);
    drawLabel(painter, colours.text);
  }

 private:
  static QString details(const Progress& progress) {
    if (progress.text.isEmpty()) return {};
    return QStringLiteral("<br><span style='color: %1'>%2</span>")
        .arg(theme().colours().muted.name(), progress.text);
  }

  double share_;
};

QString weekHeading(const std::vector<CourseEntry>& entries, const CourseEntry& first) {
  if (first.week == 0) return OverviewText::tr("Other lessons");
  QString week = OverviewText::tr("Week %1").arg(first.week);
  for (const CourseEntry& entry : entries) {
    if (entry.builtIn == first.builtIn && entry.week == first.week && !entry.topic.isEmpty())
      return week + ": " + entry.topic;
  }
  return week;
}

}  // namespace

QWidget* makeCourseOverview(const std::vector<CourseEntry>& entries, int current,
                            const std::function<void(int)>& open) {
  auto* page = new QWidget;
  page->setObjectName("overview");
  auto* column = new QVBoxLayout(page);
  column->setContentsMargins(10, 6, 10, 10);
  column->setSpacing(1);
  // A teacher's own course is the one that the class follows, so it comes first.
  for (const bool builtIn : {false, true}) {
    std::vector<int> order;
    for (int index = 0; index < std::ssize(entries); ++index) {
      if (entries[index].builtIn == builtIn) order.push_back(index);
    }
    if (order.empty()) continue;
    std::ranges::stable_sort(order, {}, [&](int index) {
      return std::pair(entries[index].week == 0, entries[index].week);
    });
    QLabel* summary =
        wrapped(plainLabel({}, LabelRole::muted), builtIn ? "progress" : "ownProgress");
    column->addWidget(plainLabel(
        builtIn ? OverviewText::tr("The course") : OverviewText::tr("Your folder of lessons"),
        LabelRole::heading));
    column->addWidget(summary);
    int week = entries[order[0]].week == 0 ? 0 : -1;
    int complete = 0;
    for (const int index : order) {
      const CourseEntry& entry = entries[index];
      if (std::exchange(week, entry.week) != entry.week) {
        column->addSpacing(8);
        column->addWidget(
            wrapped(plainLabel(weekHeading(entries, entry), LabelRole::heading), "week"));
      }
      const Progress progress = progressOf(entry);
      complete += progress.complete() ? 1 : 0;
      const QString number = builtIn ? QStringLiteral("%1. ").arg(index + 1) : QString();
      auto* row = new OverviewRow(number + entry.title, progress);
      row->setObjectName(entry.name());
      row->setChecked(index == current);
      QObject::connect(row, &TryButton::clicked, page, [open, index] { open(index); });
      column->addWidget(row);
    }
    summary->setText(OverviewText::tr("%1 of %2 done").arg(complete).arg(order.size()));
    column->addSpacing(16);
  }
  column->addStretch();
  return page;
}

}  // namespace proxlens::ui
