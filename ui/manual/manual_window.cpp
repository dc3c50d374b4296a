#include "ui/manual/manual_window.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QLineEdit>
#include <QPushButton>
#include <QScreen>
#include <QShortcut>
#include <QTreeWidget>

#include "ui/manual/manual.h"
#include "ui/manual/manual_view.h"
#include "ui/theme/controls.h"

namespace proxlens::ui {
namespace {

constexpr int fileRole = Qt::UserRole;
constexpr QSize manualSize(1080, 720);

}  // namespace

ManualWindow::ManualWindow(QWidget* parent)
    : QWidget(parent, Qt::Window),
      search_(new QLineEdit),
      contents_(new QTreeWidget),
      page_(new ManualView) {
  setObjectName("manual");
  setWindowTitle(tr("Manual – ProxLens"));
  search_->setObjectName("search");
  search_->setAccessibleName(tr("Search the manual"));
  search_->setPlaceholderText(tr("Search the manual"));
  search_->setClearButtonEnabled(true);
  contents_->setObjectName("contents");
  contents_->setAccessibleName(tr("Contents"));
  contents_->setHeaderHidden(true);
  contents_->header()->setStretchLastSection(false);
  contents_->setRootIsDecorated(false);
  contents_->setItemsExpandable(false);
  contents_->setIndentation(10);
  contents_->setFrameShape(QFrame::NoFrame);
  QPushButton* back = makePushButton("back", tr("Back"));
  back->setShortcut(QKeySequence::Back);
  back->setEnabled(false);

  auto* top = new QHBoxLayout;
  top->addWidget(search_, 1);
  top->addWidget(back);
  auto* side = new QWidget;
  auto* left = new QVBoxLayout(side);
  left->setContentsMargins(8, 8, 8, 8);
  left->addLayout(top);
  left->addWidget(contents_, 1);
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins({});
  row->setSpacing(0);
  row->addWidget(side);
  row->addWidget(page_, 1);

  connect(back, &QPushButton::clicked, page_, &QTextBrowser::backward);
  connect(page_, &QTextBrowser::backwardAvailable, back, &QWidget::setEnabled);
  connect(page_, &QTextBrowser::sourceChanged, this, [this](const QUrl& source) {
    shown_ = source.fileName();
    markCurrentPage();
  });
  connect(search_, &QLineEdit::textChanged, this, &ManualWindow::listPages);
  connect(search_, &QLineEdit::returnPressed, this, &ManualWindow::findNext);
  connect(contents_, &QTreeWidget::currentItemChanged, this, [this](const QTreeWidgetItem* item) {
    if (item == nullptr || item->data(0, fileRole).isNull()) return;
    page_->setSource(manualUrl(item->data(0, fileRole).toString()));
    page_->find(search_->text());
  });
  new QShortcut(QKeySequence::Find, this, search_, [this] { search_->setFocus(); });
  new QShortcut(Qt::Key_Escape, this, this, [this] { close(); });

  listPages();
  contents_->resizeColumnToContents(0);
  side->setFixedWidth(contents_->columnWidth(0) + 32);
  resize(manualSize.boundedTo(screen()->availableSize() * 0.9));
}

void ManualWindow::open(const QString& file) {
  page_->setSource(manualUrl(file));
  show();
  raise();
  activateWindow();
}

// Those that hold the words in the search field.
void ManualWindow::listPages() {
  const QSignalBlocker quiet(contents_);
  contents_->clear();
  QTreeWidgetItem* group = contents_->invisibleRootItem();
  for (const ManualPage& page : manualPages()) {
    const QString text = QString::fromUtf8(manualFile(page.file)).simplified();
    if (!text.contains(search_->text().simplified(), Qt::CaseInsensitive)) continue;
    if (page.group != group->text(0)) {
      group = new QTreeWidgetItem(contents_, {page.group});
      group->setFlags(Qt::ItemIsEnabled);
      QFont bold = font();
      bold.setBold(true);
      group->setFont(0, bold);
    }
    (new QTreeWidgetItem(group, {page.title}))->setData(0, fileRole, page.file);
  }
  if (contents_->topLevelItemCount() == 0)
    (new QTreeWidgetItem(contents_, {tr("No page holds these words.")}))->setDisabled(true);
  contents_->expandAll();
  markCurrentPage();
}

// On this page, and then on the next one in the list.
void ManualWindow::findNext() {
  if (page_->find(search_->text())) return;
  QList<QTreeWidgetItem*> pages;
  for (QTreeWidgetItemIterator item(contents_); *item != nullptr; ++item) {
    if (!(*item)->data(0, fileRole).isNull()) pages << *item;
  }
  if (pages.isEmpty()) return;
  QTreeWidgetItem* next = pages[(pages.indexOf(contents_->currentItem()) + 1) % pages.size()];
  if (next != contents_->currentItem()) return contents_->setCurrentItem(next);
  page_->moveCursor(QTextCursor::Start);
  page_->find(search_->text());
}

void ManualWindow::markCurrentPage() {
  const QSignalBlocker quiet(contents_);
  for (QTreeWidgetItemIterator item(contents_); *item != nullptr; ++item) {
    if ((*item)->data(0, fileRole) == shown_) contents_->setCurrentItem(*item);
  }
}

}  // namespace proxlens::ui
