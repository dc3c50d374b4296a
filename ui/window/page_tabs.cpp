#include "ui/window/page_tabs.h"

#include <QCoreApplication>
#include <QTabBar>
#include <QToolButton>

#include "ui/theme/controls.h"

namespace proxlens::ui {

PageTabs::PageTabs(QWidget* home, const QString& id, const QString& title) {
  setTabBarAutoHide(true);
  setDocumentMode(true);
  setElideMode(Qt::ElideRight);
  tabBar()->setDrawBase(false);
  home->setObjectName(id);
  pages_.push_back({{.id = id, .title = title, .keepsPlots = true}, home});
  addTab(home, title);
}

// The focus goes to the tab bar, and the Tab key would stop for good before one that is hidden.
void PageTabs::tabInserted(int) {
  setFocusPolicy(count() > 1 ? Qt::TabFocus : Qt::NoFocus);
}

void PageTabs::tabRemoved(int index) {
  tabInserted(index);
}

QWidget* PageTabs::open(const QString& id, bool inFront) {
  const auto page =
      std::ranges::find_if(pages_, [&](const Page& one) { return one.spec.id == id; });
  if (page == pages_.end()) return nullptr;
  if (page->widget == nullptr) {
    page->widget = page->spec.make();
    page->widget->setObjectName(id);
  }
  QWidget* widget = page->widget;
  if (indexOf(widget) < 0) {
    QToolButton* close =
        makeIconButton("close-" + id, "close",
                       QCoreApplication::translate("PageTabs", "Close %1").arg(page->spec.title));
    close->setIconSize({12, 12});
    connect(close, &QToolButton::clicked, this, [this, widget] {
      removeTab(indexOf(widget));
      changed_();
    });
    if (!inFront) widget->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    tabBar()->setTabButton(addTab(widget, page->spec.title), QTabBar::RightSide, close);
  }
  if (inFront) setCurrentWidget(widget);
  changed_();
  return widget;
}

bool PageTabs::isOpen(const QString& id) const {
  return std::ranges::any_of(
      pages_, [&](const Page& page) { return page.spec.id == id && indexOf(page.widget) >= 0; });
}

void PageTabs::closeAllBut(const QStringList& ids) {
  for (int index = count() - 1; index > 0; --index) {
    if (!ids.contains(widget(index)->objectName())) removeTab(index);
  }
  changed_();
}

const PageSpec& PageTabs::currentSpec() const {
  const auto page = std::ranges::find(pages_, currentWidget(), &Page::widget);
  return (page != pages_.end() ? *page : pages_.front()).spec;
}

void PageTabs::onChanged(std::function<void()> notify) {
  changed_ = std::move(notify);
  // A page that is out of sight must not keep the window from being small.
  connect(this, &QTabWidget::currentChanged, this, [this] {
    for (int index = 0; index < count(); ++index) {
      const auto policy = index == currentIndex() ? QSizePolicy::Preferred : QSizePolicy::Ignored;
      widget(index)->setSizePolicy(policy, policy);
    }
    changed_();
  });
}

}  // namespace proxlens::ui
