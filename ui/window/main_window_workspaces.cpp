// The start page, and going from one workspace to another.
#include <QActionGroup>
#include <QBoxLayout>
#include <QMenuBar>
#include <QToolButton>

#include "ui/panels/trace_panel.h"
#include "ui/teaching/pages.h"
#include "ui/window/file_actions.h"
#include "ui/window/main_window.h"
#include "ui/window/page_tabs.h"
#include "ui/window/start_page.h"

namespace proxlens::ui {
namespace {

constexpr const char* shakenSample = "sample:shaken";
constexpr const char* simulatedSample = "sample:camera";

}  // namespace

void MainWindow::makeWorkspaceSwitch() {
  auto* corner = new QWidget;
  auto* row = new QHBoxLayout(corner);
  row->setContentsMargins(0, 0, 6, 0);
  row->setSpacing(2);
  workspaceActions_ = new QActionGroup(this);
  for (const WorkspaceSpec& spec : workspaces()) {
    QAction* action = addAction(
        Menu::view, {.id = spec.id + "Workspace", .text = spec.title, .help = spec.summary},
        [this, workspace = spec.workspace] { enter(workspace); });
    action->setCheckable(true);
    workspaceActions_->addAction(action);
    auto* button = new QToolButton;
    button->setDefaultAction(action);
    button->setFocusPolicy(Qt::TabFocus);
    button->setProperty("workspace", true);
    row->addWidget(button);
  }
  menu(Menu::view)->addSeparator();
  menuBar()->setCornerWidget(corner);
}

void MainWindow::fillStartPage() {
  const auto offer = [this](Workspace workspace, const char* name, const QString& text,
                            const char* action) {
    start_->addButton(workspace, name, text, [this, workspace, action] {
      setWorkspace(workspace);
      findChild<QAction*>(action)->trigger();
    });
  };
  offer(Workspace::sharpen, "sharpenFile", tr("Open a picture…"), "open");
  offer(Workspace::sharpen, "sharpenSample", tr("Try a shaken photograph"), "sharpenWorkspace");
  offer(Workspace::compare, "compareSample", tr("Start on a sample"), "compareWorkspace");
  offer(Workspace::compare, "compareFile", tr("Open a picture or a project…"), "open");
  offer(Workspace::learn, "learnCourse", tr("Go to the course"), "learnWorkspace");
  offer(Workspace::learn, "learnFolder", tr("Open a folder of lessons…"), "openLessonFolder");
}

void MainWindow::start(const QString& input) {
  if (input.isEmpty() && !session_.document()) {
    starting_ = true;
    showColumns();
    start_->setFocus();
  }
  files_->open(input);
  files_->offerRecovery();
}

void MainWindow::enter(Workspace workspace) {
  const bool learning = workspace == Workspace::learn;
  const bool changesText = learning != panels_->isOpen(pages::lessons);
  starting_ = false;
  setWorkspace(workspace);
  // Proofs need a wider column than forms do.
  if (changesText && !presenting_) setLeftWidth(learning ? width() * 3 / 10 : 0);
  panels_->closeAllBut(specOf(workspace).panels);
  if (learning) return findChild<QAction*>("showLessons")->trigger();
  if (workspace == Workspace::sharpen) pages_->closeAllBut({});
  if (changesText) {  // A lesson has its own view, and may not have run its scene.
    setView(View::wipe);
    if (session_.document() && session_.runs().all().empty()) session_.runner().followSettings();
  }
  showPage(workspace == Workspace::sharpen && showsPhotograph() ? "photo" : "settings");
  if (session_.document() || session_.busy() || files_->busy()) return;
  files_->open(workspace == Workspace::sharpen ? shakenSample : simulatedSample);
  if (!session_.runner().live()) session_.runner().run();
}

void MainWindow::setWorkspace(Workspace workspace) {
  // The gap to the minimum means nothing to someone who only wants the picture.
  const bool plain = workspace == Workspace::sharpen;
  if (plain && !usualPlots_) {
    usualPlots_ = {traces_[0]->options(), traces_[1]->options()};
    setPlot(0, {.quantity = Quantity::objective});
    setPlot(1, {.quantity = Quantity::psnr});
  } else if (!plain && usualPlots_) {
    for (const int index : {0, 1}) setPlot(index, usualPlots_->at(index));
    usualPlots_.reset();
  }
  workspace_ = workspace;
  saveWorkspace(workspace);
  showColumns();
}

}  // namespace proxlens::ui
