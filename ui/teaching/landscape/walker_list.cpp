#include "ui/teaching/landscape/walker_list.h"

#include <QHeaderView>
#include <QPainter>
#include <algorithm>

#include "core/solvers/catalogue.h"
#include "core/teaching/method_names.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

QIcon swatch(const QColor& colour) {
  QPixmap pixmap(32, 32);
  pixmap.fill(Qt::transparent);
  QPainter painter(&pixmap);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(colour);
  painter.drawEllipse(4, 4, 24, 24);
  QIcon result(pixmap);
  result.addPixmap(pixmap, QIcon::Selected);
  return result;
}

}  // namespace

WalkerList::WalkerList(std::function<void()> ticked) {
  setObjectName("methods");
  setAccessibleName(tr("Methods"));
  setRootIsDecorated(false);
  wrapNames(*this);
  setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Ignored);
  setHeaderLabels({tr("Method"), tr("Arrives at")});
  headerItem()->setToolTip(
      1, plainToolTip(tr("The iteration from which F stays within a millionth of the way from "
                         "the minimum up to the start.")));
  header()->setStretchLastSection(false);
  header()->setSectionResizeMode(0, QHeaderView::Stretch);
  header()->setSectionResizeMode(1, QHeaderView::ResizeToContents);
  connect(this, &QTreeWidget::itemChanged, this,
          [this, ticked = std::move(ticked)](QTreeWidgetItem* item) {
            tick(walkers_[indexOfTopLevelItem(item)], item->checkState(0) == Qt::Checked);
            setCurrentItem(item);
            ticked();
          });
}

void WalkerList::present(const Landscape& landscape, std::vector<Walker> first) {
  landscape_ = &landscape;
  const std::vector<Walker> earlier = std::exchange(walkers_, std::move(first));
  for (Walker& walker : walkers_) tick(walker, true);
  for (const Walker& walker : earlier) {
    if (walker.built)
      walkers_.push_back({.method = walker.method, .title = walker.title, .built = true});
  }
  for (const Entry& entry : methodCatalogue().entries) {
    const bool listed = std::ranges::any_of(walkers_, [&](const Walker& walker) {
      return walker.method == Choice(entry) || walker.title == toQString(entry.title);
    });
    if (!listed && entry.name != "auto" && entry.name != "custom") {
      walkers_.push_back({Choice(entry), toQString(entry.title)});
    }
  }
  list();
}

void WalkerList::setBuilt(const Choice& method) {
  std::erase_if(walkers_, [](const Walker& walker) { return walker.built; });
  walkers_.insert(walkers_.begin(), {.method = method, .title = tr("Your method"), .built = true});
  tick(walkers_.front(), !unsuitable(method, *landscape_));
  list();
}

Walker* WalkerList::inFocus() {
  const int row = indexOfTopLevelItem(currentItem());
  return row < 0 ? nullptr : &walkers_[row];
}

Walker* WalkerList::select(const std::function<bool(const Walker&)>& picks) {
  const auto found = std::ranges::find_if(walkers_, picks);
  if (found == walkers_.end() || unsuitable(found->method, *landscape_)) return nullptr;
  const QSignalBlocker blocker(this);
  QTreeWidgetItem* item = topLevelItem(static_cast<int>(found - walkers_.begin()));
  if (!found->colour) tick(*found, true);
  item->setCheckState(0, Qt::Checked);
  setCurrentItem(item);
  return &*found;
}

void WalkerList::showOutcome(int row, const QString& outcome) {
  const QSignalBlocker blocker(this);
  const std::optional<int> colour = walkers_[row].colour;
  topLevelItem(row)->setIcon(0, colour ? swatch(theme().series(*colour)) : QIcon());
  topLevelItem(row)->setText(1, outcome);
}

// A ticked method takes the first colour that is free.
void WalkerList::tick(Walker& walker, bool on) {
  walker.colour.reset();
  if (!on) return;
  int colour = 0;
  while (std::ranges::find(walkers_, colour, &Walker::colour) != walkers_.end()) ++colour;
  walker.colour = colour;
}

void WalkerList::list() {
  std::ranges::stable_partition(
      walkers_, [this](const Walker& walker) { return !unsuitable(walker.method, *landscape_); });
  const QSignalBlocker blocker(this);
  clear();
  for (const Walker& walker : walkers_) {
    const std::optional<std::string> objection = unsuitable(walker.method, *landscape_);
    auto* item = new QTreeWidgetItem(this, {walker.title});
    item->setCheckState(0, walker.colour ? Qt::Checked : Qt::Unchecked);
    item->setDisabled(objection.has_value());
    item->setTextAlignment(1, Qt::AlignRight | Qt::AlignVCenter);
    item->setToolTip(
        0, plainToolTip(walker.title + ": " + toQString(titleInFull(walker.method.entry().title)) +
                        ".\n" + toQString(objection.value_or(walker.method.entry().summary))));
  }
  setCurrentItem(topLevelItem(0));
}

}  // namespace proxlens::ui
