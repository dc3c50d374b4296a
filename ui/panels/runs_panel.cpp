#include "ui/panels/runs_panel.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QIdentityProxyModel>
#include <QLabel>
#include <QPainter>
#include <QScreen>
#include <QShortcut>
#include <QToolButton>
#include <QTreeView>

#include "ui/panels/difference_table.h"
#include "ui/session/run_text.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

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

// The list of runs with their swatches and type. A new name goes through the session.
class StyledRuns final : public QIdentityProxyModel {
 public:
  StyledRuns(Session& session, QObject* parent) : QIdentityProxyModel(parent), session_(session) {
    setSourceModel(&session.runs());
  }

  QVariant data(const QModelIndex& index, int role) const override {
    const bool name = index.column() == RunList::nameColumn;
    if (name && role == Qt::DecorationRole) return swatch(runAt(index));
    if (name && role == Qt::FontRole && runAt(index).draft) {
      QFont italic;
      italic.setItalic(true);
      return italic;
    }
    if (index.column() == RunList::timeColumn && role == Qt::TextAlignmentRole)
      return (Qt::AlignRight | Qt::AlignVCenter).toInt();
    return QIdentityProxyModel::data(index, role);
  }

  Qt::ItemFlags flags(const QModelIndex& index) const override {
    return QIdentityProxyModel::flags(index).setFlag(Qt::ItemIsEditable,
                                                     index.column() == RunList::nameColumn);
  }

  bool setData(const QModelIndex& index, const QVariant& name, int) override {
    if (name != data(index, Qt::EditRole)) session_.keepRun(runAt(index).number, name.toString());
    return true;
  }

 private:
  const Run& runAt(const QModelIndex& index) const { return session_.runs().all().at(index.row()); }

  Session& session_;
};

}  // namespace

RunsPanel::RunsPanel(Session& session)
    : session_(session),
      list_(new QTreeView),
      keep_(makeTextButton("keepRun", tr("Keep draft"),
                           tr("Keep this draft, which the next change would replace"))),
      remove_(makeIconButton("removeRun", "remove", tr("Remove the selected run"))),
      rivalRow_(new QWidget),
      rival_(makeComboBox("rival", tr("Wipe against"))),
      differences_(plainLabel({}, LabelRole::muted)),
      openTable_(makeTextButton("showDifferences", tr("Differences"),
                                tr("Show a table of the settings in which the runs differ"))) {
  makeList();
  openTable_->setProperty("link", true);
  connect(openTable_, &QToolButton::clicked, this, &RunsPanel::openTable);
  keep_->setProperty("link", true);
  differences_->setObjectName("differences");
  rival_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);

  auto* heading = new QHBoxLayout;
  heading->addWidget(plainLabel(tr("Runs"), LabelRole::heading), 1);
  heading->addWidget(openTable_);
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
    if (const Run* run = session_.runs().selected()) session_.removeRun(run->number);
  };
  connect(remove_, &QToolButton::clicked, this, removeSelected);
  new QShortcut(QKeySequence::Delete, list_, this, removeSelected, Qt::WidgetShortcut);
  connect(keep_, &QToolButton::clicked, this,
          [this] { session_.keepRun(session_.runs().selected()->number); });
  connect(rival_, &QComboBox::currentIndexChanged, this,
          [this] { session_.runs().setRival(rival_->currentData().toInt()); });
  connect(&session, &Session::runsChanged, this, &RunsPanel::showRuns);
  connect(&theme(), &Theme::changed, this, &RunsPanel::showRuns);
  showRuns();
}

void RunsPanel::makeList() {
  list_->setObjectName("runList");
  list_->setAccessibleName(tr("Runs"));
  const auto holdSelection = [this] { rowsChanging_ = true; };
  connect(&session_.runs(), &RunList::rowsAboutToBeRemoved, this, holdSelection);
  connect(&session_.runs(), &RunList::modelAboutToBeReset, this, holdSelection);
  list_->setModel(new StyledRuns(session_, this));
  list_->setHeaderHidden(true);
  wrapNames(*list_);
  list_->setTextElideMode(Qt::ElideMiddle);  // Names often differ only at their ends.
  list_->setRootIsDecorated(false);
  list_->setAllColumnsShowFocus(true);
  list_->setFrameShape(QFrame::NoFrame);
  list_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  list_->setEditTriggers(QAbstractItemView::NoEditTriggers);
  list_->header()->setStretchLastSection(false);
  list_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  list_->header()->setSectionResizeMode(RunList::nameColumn, QHeaderView::Stretch);

  const auto rename = [this] {
    if (list_->currentIndex().isValid())
      list_->edit(list_->currentIndex().siblingAtColumn(RunList::nameColumn));
  };
  connect(list_, &QTreeView::doubleClicked, this, rename);
  new QShortcut(Qt::Key_F2, list_, this, rename, Qt::WidgetShortcut);
  connect(list_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
          [this](const QItemSelection& rows) {
            if (!rowsChanging_ && !rows.isEmpty())
              session_.selectRun(session_.runs().all().at(rows[0].top()).number);
          });
}

void RunsPanel::showRuns() {
  const std::vector<Run>& runs = session_.runs().all();
  const Run* selected = session_.runs().selected();
  rowsChanging_ = true;
  const int row = selected != nullptr ? static_cast<int>(selected - runs.data()) : -1;
  if (row < 0) {
    list_->clearSelection();
  } else if (!list_->selectionModel()->isRowSelected(row)) {
    list_->selectionModel()->setCurrentIndex(
        list_->model()->index(row, 0),
        QItemSelectionModel::ClearAndSelect | QItemSelectionModel::Rows);
  }
  rowsChanging_ = false;
  // On a low screen a longer list would push the window out of it.
  const int mostRows = screen()->availableSize().height() < 600 ? 2 : 5;
  const int rows = std::clamp(static_cast<int>(runs.size()), 2, mostRows);
  list_->setMinimumHeight(rows * std::max(fontMetrics().height() + 2, 18) + 2);
  // Once the list has its new height.
  QMetaObject::invokeMethod(
      list_, [this] { list_->scrollTo(list_->currentIndex()); }, Qt::QueuedConnection);
  keep_->setVisible(selected != nullptr && selected->draft);
  remove_->setEnabled(selected != nullptr);
  openTable_->setVisible(runs.size() > 1);
  if (table_ != nullptr && table_->isVisible()) fillTable();
  showRival();
}

void RunsPanel::openTable() {
  if (table_ == nullptr) {
    auto* dialog = new QDialog(this);
    dialog->setWindowTitle(tr("Differences between the runs"));
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    auto* column = new QVBoxLayout(dialog);
    column->addWidget(table_ = new DifferenceTable);
    column->addWidget(buttons);
    dialog->resize(window()->width() * 3 / 5, window()->height() * 2 / 5);
  }
  table_->window()->show();
  table_->window()->raise();
  fillTable();
}

void RunsPanel::fillTable() {
  std::vector<const Run*> runs;
  for (const Run& run : session_.runs().all()) runs.push_back(&run);
  table_->display(runs);
}

void RunsPanel::showRival() {
  const Run* selected = session_.runs().selected();
  const Run* rival = session_.runs().rival();
  const QSignalBlocker quiet(rival_);
  rival_->clear();
  rival_->addItem(tr("the blurred picture"), 0);
  for (const Run& run : session_.runs().all()) {
    if (&run == selected || !run.result) continue;
    rival_->addItem(swatch(run), run.name.simplified(), run.number);
  }
  rival_->setCurrentIndex(rival_->findData(rival != nullptr ? rival->number : 0));
  rivalRow_->setVisible(rival_->count() > 1);

  // At a projector there is no room for these lines, and the table holds them too.
  differences_->setVisible(rival != nullptr && selected != nullptr && !theme().presentation());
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
