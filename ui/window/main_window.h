#pragma once

#include <QMainWindow>
#include <QTimer>
#include <array>
#include <map>
#include <memory>
#include <optional>

#include "ui/session/session.h"
#include "ui/window/workspace.h"
#include "ui/workbench/workbench.h"

class QActionGroup;
class QSplitter;

namespace proxlens::ui {

class FileActions;
class FittingToolBar;
class NoticeBar;
class PageTabs;
class PhotoPanel;
class PicturePage;
class StartPage;
class TracePanel;

// Forms on the left, the picture in the middle, plots and runs on the right. It only arranges them:
// the state is the session's, and each feature adds itself through Workbench.
class MainWindow : public QMainWindow, public Workbench {
  Q_OBJECT

 public:
  MainWindow();
  ~MainWindow() override;

  // Opens a picture or a project, or else the start page, and offers what a crash has left.
  void start(const QString& input = {});
  // A file is being read or written, or the session is at work.
  bool busy() const;

  Session& session() override { return session_; }
  QWidget* widget() override { return this; }
  QMenu* menu(Menu menu) override { return menus_.at(menu); }
  QAction* addAction(Menu menu, const ActionSpec& spec, std::function<void()> triggered) override;
  void addPage(PageSpec spec) override;
  void addPanel(PageSpec spec) override;
  QWidget* showPage(const QString& id) override;
  void offerPanel(const QString& id) override;
  void warn(Cause cause, const QString& message) override;
  void inform(const QString& message) override;
  bool mayReplaceDocument() override;
  void askBeforeClosing(std::function<bool()> mayClose) override;
  void setView(View view) override;
  Display display() const override;
  void setPlot(int index, const TraceOptions& options) override;
  std::vector<CurvePlot*> plots() const override;
  void setLarge(Large large) override;

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;
  QMenu* createPopupMenu() override { return nullptr; }

 private:
  void layOut();
  void makeMenus();
  void showColumns();
  void showNotices();
  void showTools();
  void setLeftWidth(int wanted);  // At least that of the forms.
  void showFittingPanel();
  bool showsPhotograph() const;

  // False where it is arranged so already. With nothing, no lesson is presented.
  bool arrangeLecture(std::optional<Large> wanted);
  std::pair<double, double> presentationShares() const;  // Of the left and the right column.

  void makeWorkspaceSwitch();
  void fillStartPage();
  void enter(Workspace workspace);  // As the user asks for it, on its own pages.
  void setWorkspace(Workspace workspace);

  Session session_;
  std::map<Menu, QMenu*> menus_;
  FittingToolBar* toolbar_;
  QSplitter* columns_;
  QSplitter* sidebar_;
  PageTabs* panels_;
  PageTabs* pages_;
  PicturePage* picture_;
  PhotoPanel* photo_;
  NoticeBar* warnings_;
  NoticeBar* offer_;
  QTimer noticesDue_;
  std::array<TracePanel*, 2> traces_;
  QWidget* runs_;
  StartPage* start_;
  QActionGroup* workspaceActions_ = nullptr;
  Workspace workspace_ = Workspace::compare;
  std::optional<std::array<TraceOptions, 2>> usualPlots_;  // While a picture is only sharpened.
  bool starting_ = false;
  bool presenting_ = false;
  std::weak_ptr<const Image> shownImage_;
  QList<int> usualWidths_;
  Large large_ = Large::plots;
  std::optional<Large> lecture_;
  QWidget* runsBelow_;  // Their place under the picture, while the plots take the whole sidebar.
  QList<int> usualHeights_;
  std::unique_ptr<FileActions> files_;
  std::vector<std::function<bool()>> closingChecks_;
};

}  // namespace proxlens::ui
