#include "ui/panels/runs_panel.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QHeaderView>
#include <QLabel>
#include <QPainter>
#include <QShortcut>
#include <QToolButton>
#include <QTreeWidget>

#include "ui/panels/run_text.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

enum Column { nameColumn, qualityColumn, timeColumn, columnCount };

// A draft's is hollow.
QIcon swatch(const Run& run) {
  QPixmap pixmap(48, 48);
  pixmap.fill(Qt::transparent);
  QPainter painter(&pixmap);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(theme().series(run.colour), 7));
  if (!run.draft) painter.setBrush(theme().series(run.colour));
  painter.drawEllipse(11, 11, 26, 26);
  painter.end();
  QIcon icon(pixmap);
  icon.addPixmap(pixmap, QIcon::Selected);
  return icon;
}

int numberOf(const QTreeWidgetItem* item) {
  return item->data(nameColumn, Qt::UserRole).toInt();
}

}  // namespace

RunsPanel::RunsPanel(Session& session)
    : session_(session),
      list_(new QTreeWidget),
      keep_(makeTextButton("keepRun", tr("Keep draft"),
                           tr("Keep this draft, which the next change would replace"))),
      remove_(makeIconButton("removeRun", "remove", tr("Remove the selected run"))),
      rivalRow_(new QWidget),
      rival_(makeComboBox("rival", tr("Wipe against"))),
      differences_(plainLabel({}, LabelRole::muted)) {
  makeList();
  keep_->setProperty("link", true);
  differences_->setObjectName("differences");
  rival_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);

  auto* heading = new QHBoxLayout;
  heading->addWidget(plainLabel(tr("Runs"), LabelRole::heading), 1);
  heading->addWidget(keep_);
  heading->addWidget(remove_);
  auto* against = new QHBoxLayout(rivalRow_);
  against->setContentsMargins({});
  against->addWidget(plainLabel(tr("Wipe against")));
  against->addWidget(rival_, 1);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(10, 6, 8, 6);
  column->setSpacing(3);
  column->addLayout(heading);
  column->addWidget(list_, 1);
  column->addWidget(rivalRow_);
  column->addWidget(differences_);

  const auto removeSelected = [this] {
    if (const Run* run = session_.selectedRun()) session_.removeRun(run->number);
  };
  connect(remove_, &QToolButton::clicked, this, removeSelected);
  new QShortcut(QKeySequence::Delete, list_, this, removeSelected, Qt::WidgetShortcut);
  connect(keep_, &QToolButton::clicked, this,
          [this] { session_.keepRun(session_.selectedRun()->number); });
  connect(rival_, &QComboBox::currentIndexChanged, this,
          [this] { session_.setRivalRun(rival_->currentData().toInt()); });
  connect(&session, &Session::runsChanged, this, &RunsPanel::showRuns);
  connect(&session, &Session::progressed, this, &RunsPanel::showFigures);
  connect(&theme(), &Theme::changed, this, &RunsPanel::showRuns);
  showRuns();
}

void RunsPanel::makeList() {
  list_->setObjectName("runList");
  list_->setAccessibleName(tr("Runs"));
  list_->setColumnCount(columnCount);
  list_->setHeaderHidden(true);
  list_->setRootIsDecorated(false);
  list_->setAllColumnsShowFocus(true);
  list_->setFrameShape(QFrame::NoFrame);
  list_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  list_->setEditTriggers(QAbstractItemView::NoEditTriggers);
  list_->header()->setStretchLastSection(false);
  list_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  list_->header()->setSectionResizeMode(nameColumn, QHeaderView::Stretch);

  const auto rename = [this] {
    if (list_->currentItem() != nullptr) list_->editItem(list_->currentItem(), nameColumn);
  };
  connect(list_, &QTreeWidget::itemDoubleClicked, this, rename);
  new QShortcut(Qt::Key_F2, list_, this, rename, Qt::WidgetShortcut);
  connect(list_, &QTreeWidget::itemChanged, this, [this](QTreeWidgetItem* item) {
    session_.keepRun(numberOf(item), item->text(nameColumn));
  });
  connect(list_, &QTreeWidget::itemSelectionChanged, this, [this] {
    if (!list_->selectedItems().isEmpty()) session_.selectRun(numberOf(list_->selectedItems()[0]));
  });
}

// Rows are reused, since one of them may be the sender of the signal that led here.
void RunsPanel::showRuns() {
  const std::vector<Run>& runs = session_.runs();
  const Run* selected = session_.selectedRun();
  const QSignalBlocker quiet(list_);
  while (list_->topLevelItemCount() > std::ssize(runs)) {
    delete list_->topLevelItem(list_->topLevelItemCount() - 1);
  }
  for (int row = 0; row < std::ssize(runs); ++row) {
    const Run& run = runs[row];
    QTreeWidgetItem* item =
        row < list_->topLevelItemCount() ? list_->topLevelItem(row) : new QTreeWidgetItem(list_);
    QFont font = list_->font();
    font.setItalic(run.draft);
    item->setFlags(item->flags() | Qt::ItemIsEditable);
    item->setData(nameColumn, Qt::UserRole, run.number);
    item->setText(nameColumn, run.name.simplified());
    item->setFont(nameColumn, font);
    item->setIcon(nameColumn, swatch(run));
    const QString help =
        plainToolTip(run.name + '\n' + outcomeOf(run) + '\n' + settingsOf(run).join('\n'));
    for (int column = 0; column < columnCount; ++column) item->setToolTip(column, help);
    item->setTextAlignment(timeColumn, Qt::AlignRight | Qt::AlignVCenter);
    if (&run == selected) list_->setCurrentItem(item);
    item->setSelected(&run == selected);
  }
  const int rows = std::clamp(list_->topLevelItemCount(), 2, 5);
  list_->setMinimumHeight(rows * std::max(list_->sizeHintForRow(0), 18) + 2);
  // Once the list has its new height.
  QMetaObject::invokeMethod(
      list_, [this] { list_->scrollToItem(list_->currentItem()); }, Qt::QueuedConnection);
  keep_->setVisible(selected != nullptr && selected->draft);
  remove_->setEnabled(selected != nullptr);
  showFigures();
  showRival();
}

void RunsPanel::showFigures() {
  const QSignalBlocker quiet(list_);
  for (int row = 0; row < list_->topLevelItemCount(); ++row) {
    QTreeWidgetItem* item = list_->topLevelItem(row);
    const Run* run = session_.findRun(numberOf(item));
    QString quality;
    QString time;
    if (run != nullptr && !run->trace.empty()) {
      const Record& total = run->result ? run->result->total : run->trace.back().record;
      quality = psnrOf(*run, 1);
      if (quality.isEmpty()) quality = tr("%1 it.").arg(total.iteration);
      time = shortDuration(total.seconds);
    }
    item->setText(qualityColumn, quality);
    item->setText(timeColumn, time);
  }
}

void RunsPanel::showRival() {
  const Run* selected = session_.selectedRun();
  const Run* rival = session_.rivalRun();
  const QSignalBlocker quiet(rival_);
  rival_->clear();
  rival_->addItem(tr("the blurred picture"), 0);
  for (const Run& run : session_.runs()) {
    if (&run == selected || !run.result) continue;
    rival_->addItem(swatch(run), run.name.simplified(), run.number);
  }
  rival_->setCurrentIndex(rival_->findData(rival != nullptr ? rival->number : 0));
  rivalRow_->setVisible(rival_->count() > 1);

  differences_->setVisible(rival != nullptr && selected != nullptr);
  if (rival == nullptr || selected == nullptr) return;
  const QStringList lines = differences(*rival, *selected);
  constexpr int mostLines = 4;
  QString text =
      lines.isEmpty() ? tr("The settings are the same.") : lines.mid(0, mostLines).join('\n');
  if (lines.size() > mostLines) text += tr("\nand %1 more").arg(lines.size() - mostLines);
  differences_->setText(text);
  differences_->setToolTip(plainToolTip(lines.join('\n')));
}

}  // namespace proxlens::ui
