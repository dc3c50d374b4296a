// The part of MainWindow that shares out a projector's screen while a lesson is presented.
#include <QBoxLayout>
#include <QSplitter>

#include "ui/panels/trace_panel.h"
#include "ui/window/main_window.h"
#include "ui/window/page_tabs.h"

namespace proxlens::ui {

void MainWindow::setLarge(Large large) {
  large_ = large;
  showColumns();
}

bool MainWindow::arrangeLecture(std::optional<Large> wanted) {
  // A page without the plots has no use for the runs either.
  runsBelow_->setVisible(runsBelow_->isAncestorOf(runs_) && !sidebar_->isHidden());
  if (wanted == lecture_) return false;
  if (!std::exchange(lecture_, wanted)) usualHeights_ = sidebar_->sizes();
  const bool plotsAlone = wanted && wanted != Large::picture && wanted != Large::text;
  if (plotsAlone != runsBelow_->isAncestorOf(runs_)) {
    plotsAlone ? runsBelow_->layout()->addWidget(runs_) : sidebar_->addWidget(runs_);
  }
  runsBelow_->setVisible(plotsAlone && !sidebar_->isHidden());
  traces_[0]->setVisible(wanted != Large::lowerPlot);
  traces_[1]->setVisible(!wanted || wanted == Large::plots || wanted == Large::lowerPlot);
  showTools();
  sidebar_->setSizes(wanted ? QList<int>{540, 460, 220} : usualHeights_);
  return true;
}

std::pair<double, double> MainWindow::presentationShares() const {
  if (!lecture_) return {0.3, 0.3};
  if (lecture_ == Large::text) return {0.48, 0.26};
  return {0.3, lecture_ == Large::picture ? 0.26 : 0.38};
}

}  // namespace proxlens::ui
