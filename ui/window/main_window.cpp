#include "ui/window/main_window.h"

#include <QActionGroup>
#include <QApplication>
#include <QBoxLayout>
#include <QCloseEvent>
#include <QMenuBar>
#include <QScreen>
#include <QSettings>
#include <QSplitter>

#include "core/estimate/survey/survey.h"
#include "core/psf/catalogue.h"
#include "ui/frame/frame.h"
#include "ui/panels/picture_page.h"
#include "ui/panels/runs_panel.h"
#include "ui/panels/settings_panel.h"
#include "ui/panels/trace_panel.h"
#include "ui/photo/photo_panel.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"
#include "ui/window/file_actions.h"
#include "ui/window/fitting_tool_bar.h"
#include "ui/window/menus.h"
#include "ui/window/notice_bar.h"
#include "ui/window/page_tabs.h"
#include "ui/window/start_page.h"
#include "ui/window/status_bar.h"

namespace proxlens::ui {
namespace {

constexpr const char* geometryKey = "window/geometry";
constexpr const char* columnsKey = "window/columns";
constexpr const char* sidebarKey = "window/sidebar";

constexpr QSize firstSize(1280, 720);
constexpr QSize frameAllowance(16, 48);  // For the borders and title that the desktop adds.
constexpr int formsWidth = 284;
constexpr int sidebarWidth = 280;
constexpr QSize toolIconSize(18, 18);

QSplitter* makeSplitter(Qt::Orientation orientation, std::initializer_list<QWidget*> parts) {
  auto* splitter = new QSplitter(orientation);
  splitter->setHandleWidth(1);
  splitter->setChildrenCollapsible(false);
  for (QWidget* part : parts) splitter->addWidget(part);
  return splitter;
}

}  // namespace

MainWindow::MainWindow() {
  applySavedTheme();
  setWindowTitle(QStringLiteral("ProxLens"));
  setWindowIcon(icon("proxlens"));
  setAcceptDrops(true);
  layOut();
  makeMenus();
  fillStartPage();
  pressButtonsWithEnter(this);

  connect(&session_, &Session::noticesChanged, this, &MainWindow::showNotices);
  noticesDue_.setSingleShot(true);
  noticesDue_.setInterval(100);
  connect(&noticesDue_, &QTimer::timeout, this, &MainWindow::showNotices);
  warnings_->onDismissed([this] { session_.notices().clear(); });
  connect(&session_, &Session::documentChanged, this, &MainWindow::showFittingPanel);
  connect(&session_, &Session::stateChanged, this, &MainWindow::showTools);
  connect(&session_, &Session::runsChanged, this, &MainWindow::showTools);
  connect(&theme(), &Theme::changed, this, &MainWindow::showColumns);

  const QSettings saved;
  if (!restoreGeometry(saved.value(geometryKey).toByteArray())) resize(firstSize);
  if (!isMaximized() && !isFullScreen())
    resize(size().boundedTo(screen()->availableSize() - frameAllowance));
  const int pictureWidth = width() - formsWidth - sidebarWidth - 2 * columns_->handleWidth();
  columns_->setSizes({formsWidth, pictureWidth, sidebarWidth});
  sidebar_->setSizes({245, 235, 150});
  columns_->restoreState(saved.value(columnsKey).toByteArray());
  sidebar_->restoreState(saved.value(sidebarKey).toByteArray());
  setWorkspace(savedWorkspace());
  picture_->picture().setFocus();
}

// Widgets and features refer to the session, a member that would otherwise be destroyed first.
MainWindow::~MainWindow() {
  session_.runner().stop();
  session_.saves().finish();
  session_.disconnect();
  files_.reset();
  pages_->disconnect();
  panels_->disconnect();
  delete takeCentralWidget();
}

void MainWindow::layOut() {
  picture_ = new PicturePage(session_);
  panels_ = new PageTabs(new SettingsPanel(session_, *picture_), "settings", tr("Settings"));
  photo_ = new PhotoPanel(session_, *picture_);
  photo_->setParent(panels_);
  photo_->hide();
  addPanel({"photo", tr("Photo"), [this] { return photo_; }});
  pages_ = new PageTabs(picture_, "picture", tr("Picture"));
  for (PageTabs* tabs : {panels_, pages_})
    tabs->onChanged([this] {
      showColumns();
      showNotices();
    });
  panels_->setMinimumWidth(QFontMetrics(QApplication::font()).averageCharWidth() * 41);

  auto* middle = new QWidget;
  auto* column = new QVBoxLayout(middle);
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(offer_ = new NoticeBar("offerBar"));
  column->addWidget(warnings_ = new NoticeBar("warningBar"));
  column->addWidget(pages_, 1);
  column->addWidget(runsBelow_ = new QWidget);
  (new QVBoxLayout(runsBelow_))->setContentsMargins({});
  runsBelow_->setFixedHeight(190);
  column->addWidget(start_ = new StartPage, 1);

  traces_ = {new TracePanel(session_, Quantity::gap), new TracePanel(session_, Quantity::psnr)};
  traces_[0]->setObjectName("upperPlot");
  traces_[1]->setObjectName("lowerPlot");
  sidebar_ = makeSplitter(Qt::Vertical, {traces_[0], traces_[1], runs_ = new RunsPanel(session_)});
  sidebar_->setObjectName("sidebar");
  columns_ = makeSplitter(Qt::Horizontal, {panels_, middle, sidebar_});
  columns_->setObjectName("columns");
  columns_->setStretchFactor(1, 1);
  setCentralWidget(columns_);

  auto* status = new StatusBar(session_);
  connect(picture_, &PicturePage::pointed, status, &StatusBar::setReading);
  setStatusBar(status);
}

void MainWindow::makeMenus() {
  toolbar_ = new FittingToolBar(tr("Tools"), {"open", "save", "pause", "stop", "samples"});
  addToolBar(toolbar_);
  toolbar_->setIconSize(toolIconSize);
  for (const auto& [which, title] : {std::pair{Menu::file, tr("&File")},
                                     {Menu::edit, tr("&Edit")},
                                     {Menu::view, tr("&View")},
                                     {Menu::run, tr("&Run")},
                                     {Menu::learn, tr("&Learn")},
                                     {Menu::help, tr("&Help")}}) {
    menus_[which] = menuBar()->addMenu(title);
  }
  menus_[Menu::exports] = new QMenu(tr("&Export"), this);

  installEditMenu(*this);
  files_ = std::make_unique<FileActions>(*this, *offer_);
  menu(Menu::file)->addMenu(menu(Menu::exports))->setIcon(icon("export"));
  menu(Menu::file)->addSeparator();
  toolbar_->addSeparator();
  installRunMenu(*this);
  toolbar_->addSeparator();
  makeWorkspaceSwitch();
  addAction(Menu::view,
            {"showPhoto",
             tr("P&hoto panel"),
             {},
             {},
             tr("The candidate blurs, plain sliders, a region and a brush")},
            [this] { showPage("photo"); });
  installFrame(*this, *picture_);
  menu(Menu::view)->addSeparator();
  installViewMenu(*this, picture_->picture());
  installFeatures(*this);
  installHelpMenu(*this);
  menu(Menu::file)->addSeparator();
  addAction(Menu::file, {"quit", tr("&Quit"), {}, tr("Ctrl+Q")}, [this] { close(); });

  // A spacer keeps the Presentation button at the far end of the toolbar.
  auto* gap = new QWidget;
  gap->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
  toolbar_->addWidget(gap);
  toolbar_->addAction(findChild<QAction*>("presentation"));
}

void MainWindow::showColumns() {
  const bool presenting = theme().presentation();
  const PageSpec& page = pages_->currentSpec();
  // A lesson sends its reader to Settings and to the runs, and must be there to come back to.
  const bool teaching = panels_->isOpen("lessons");
  const bool panelInFront = panels_->currentIndex() > 0 || teaching;
  if (presenting && !presenting_) usualWidths_ = columns_->sizes();
  const bool sharpening = workspace_ == Workspace::sharpen;
  const bool photoInFront = panels_->currentWidget() == photo_;
  for (QWidget* part : std::initializer_list<QWidget*>{toolbar_, pages_, statusBar()})
    part->setHidden(starting_);
  start_->setVisible(starting_);
  panels_->setVisible(!starting_ && (panelInFront || (!presenting && page.keepsForms)));
  sidebar_->setVisible(!starting_ && page.keepsPlots);
  picture_->setShown({.tones = !sharpening || !photoInFront,
                      .timeline = !sharpening,
                      .formula = !sharpening && !photoInFront});
  for (TracePanel* plot : traces_) plot->setControlsShown(!sharpening);
  workspaceActions_->actions()[static_cast<int>(workspace_)]->setChecked(true);
  menuBar()->cornerWidget()->setHidden(starting_);
  showTools();
  toolbar_->setIconSize(toolIconSize * theme().scale());
  toolbar_->fit();
  const bool rearranged =
      arrangeLecture(presenting && teaching ? std::optional(large_) : std::nullopt);
  if (std::exchange(presenting_, presenting) == presenting && !rearranged) return;
  // A column that was hidden when the presentation began has no width to go back to.
  if (!presenting && !usualWidths_.contains(0)) return columns_->setSizes(usualWidths_);
  const int left = presenting ? qRound(width() * presentationShares().first) : formsWidth;
  const int right = presenting ? qRound(width() * presentationShares().second) : sidebarWidth;
  columns_->setSizes({left, width() - right - (panels_->isHidden() ? 0 : left), right});
}

void MainWindow::setLeftWidth(int wanted) {
  const int left = std::max(wanted, formsWidth),
            right = std::max(columns_->sizes()[2], sidebarWidth);
  columns_->setSizes({left, width() - left - right - 2 * columns_->handleWidth(), right});
}

void MainWindow::showTools() {
  QStringList hidden = specOf(workspace_).hiddenTools;
  // Nothing else would start or resume a run.
  if (!session_.runner().live() || session_.runner().state() == Runner::State::paused)
    hidden.removeIf([](const QString& tool) { return tool == "run" || tool == "live"; });
  toolbar_->setHiddenTools(hidden);
  const bool needed = workspace_ != Workspace::sharpen || session_.runs().all().size() > 1;
  runs_->setVisible(needed && (!theme().presentation() || panels_->isOpen("lessons")));
}

// A photograph opens on the plain controls, and any other picture on the forms. A lesson stays.
void MainWindow::showFittingPanel() {
  const SharedImage opened = session_.document()->image;
  if (std::exchange(shownImage_, opened).lock() == opened) return;  // Only its truth is new.
  if (std::exchange(starting_, false)) setWorkspace(savedWorkspace());
  if (panels_->currentIndex() > 0 && panels_->currentWidget() != photo_) return;
  if (showsPhotograph() && !presenting_) {
    showPage("photo");
  } else {
    panels_->setCurrentIndex(0);
  }
}

bool MainWindow::showsPhotograph() const {
  if (!session_.document()) return false;
  const Image& image = *session_.document()->image;
  return isAutomatic(session_.recipe().channels[0].psf) && image.shape().depth == 1 &&
         !isSkyFrame(image.shape(), image.metadata);
}

bool MainWindow::busy() const {
  return session_.busy() || session_.references().busy() || files_->busy() || photo_->busy();
}

QAction* MainWindow::addAction(Menu menu, const ActionSpec& spec, std::function<void()> triggered) {
  auto* action = new QAction(spec.text, this);
  action->setObjectName(spec.id);
  if (!spec.icon.isEmpty()) action->setIcon(icon(spec.icon));
  action->setIconText(QString(spec.text).remove('&').remove("…"));
  action->setShortcut(spec.shortcut);
  action->setStatusTip(spec.help);
  const QString keys = spec.shortcut.toString(QKeySequence::NativeText);
  action->setToolTip(keys.isEmpty() ? spec.help : tr("%1 (%2)").arg(spec.help, keys));
  connect(action, &QAction::triggered, this, [this, triggered = std::move(triggered)] {
    session_.notices().withdraw({Cause::action});
    try {
      triggered();
    } catch (...) {
      warn(Cause::action, currentFailure());
    }
  });
  this->menu(menu)->addAction(action);
  if (spec.onToolbar) toolbar_->addAction(action);
  return action;
}

void MainWindow::addPage(PageSpec spec) {
  pages_->add(std::move(spec));
}

void MainWindow::addPanel(PageSpec spec) {
  panels_->add(std::move(spec));
}

QWidget* MainWindow::showPage(const QString& id) {
  // A picture that cannot be read leaves the start page in place.
  if (id != "picture") starting_ = false;
  if (const Workspace next = workspaceAfterOpening(id, workspace_); next != workspace_)
    setWorkspace(next);
  QWidget* page = pages_->open(id);
  return page != nullptr ? page : panels_->open(id);
}

void MainWindow::offerPanel(const QString& id) {
  panels_->open(id, false);
}

void MainWindow::warn(Cause cause, const QString& message) {
  session_.notices().add(cause, message);
}

void MainWindow::showNotices() {
  // The bar pushes the picture down, so it waits for the end of a drag.
  if (QGuiApplication::mouseButtons() != Qt::NoButton) return noticesDue_.start();
  QStringList texts = session_.notices().texts();
  texts.removeIf([this](const QString& text) { return photo_->says(text); });
  // The panel Frame lists the flaws itself.
  const Run* run = session_.runs().selected();
  if (panels_->currentSpec().id == "frame" && run != nullptr && run->result) {
    for (const Flaw& flaw : run->result->report.flaws) texts.removeAll(toQString(flaw.text));
  }
  // A new warning may contradict the status message, such as "will be saved when the run ends".
  if (warnings_->setMessages(texts)) statusBar()->clearMessage();
}

void MainWindow::inform(const QString& message) {
  statusBar()->showMessage(message.simplified(), 6000);
}

// Trying one sample after another is not work that anyone expects to be asked about.
bool MainWindow::mayReplaceDocument() {
  session_.saves().finish();
  const bool playing = session_.document() && session_.document()->isSample() &&
                       !files_->inProject() && session_.notices().texts(Cause::unsaved).isEmpty();
  return playing || files_->mayDiscard();
}

void MainWindow::askBeforeClosing(std::function<bool()> mayClose) {
  closingChecks_.push_back(std::move(mayClose));
}

void MainWindow::setView(View view) {
  picture_->setView(view);
}

Display MainWindow::display() const {
  return picture_->display();
}

void MainWindow::setPlot(int index, const TraceOptions& options) {
  traces_.at(index)->setOptions(options);
}

std::vector<CurvePlot*> MainWindow::plots() const {
  return {traces_[0]->plot(), traces_[1]->plot()};
}

void MainWindow::closeEvent(QCloseEvent* event) {
  const auto agrees = [](const auto& mayClose) { return mayClose(); };
  if (!std::ranges::all_of(closingChecks_, agrees) || !files_->mayDiscard()) return event->ignore();
  session_.runner().stop();
  QSettings saved;
  saved.setValue(geometryKey, saveGeometry());
  if (panels_->isHidden() || sidebar_->isHidden() || presenting_) return;
  saved.setValue(columnsKey, columns_->saveState());
  saved.setValue(sidebarKey, sidebar_->saveState());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (FileActions::canOpen(*event->mimeData())) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  files_->open(*event->mimeData());
  event->setDropAction(Qt::CopyAction);
  event->accept();
}

}  // namespace proxlens::ui
