#pragma once

#include <QTabWidget>
#include <vector>

#include "ui/workbench/workbench.h"

namespace proxlens::ui {

// One page that is always there, and others that are made when first asked for. The tabs show only
// while there is a choice.
class PageTabs : public QTabWidget {
 public:
  PageTabs(QWidget* home, const QString& id, const QString& title);

  void add(PageSpec spec) { pages_.push_back({std::move(spec)}); }
  QWidget* open(const QString& id, bool inFront = true);  // Null where there is no such page.
  bool isOpen(const QString& id) const;                   // It has a tab, in front or not.
  void closeAllBut(const QStringList& ids);
  const PageSpec& currentSpec() const;
  // Called when a tab is opened, closed or chosen.
  void onChanged(std::function<void()> notify);

 protected:
  void tabInserted(int index) override;
  void tabRemoved(int index) override;

 private:
  struct Page {
    PageSpec spec;
    QWidget* widget = nullptr;
  };

  std::vector<Page> pages_;
  std::function<void()> changed_;
};

}  // namespace proxlens::ui
