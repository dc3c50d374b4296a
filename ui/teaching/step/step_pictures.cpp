#include "ui/teaching/step/step_pictures.h"

#include <QGridLayout>
#include <QLabel>
#include <algorithm>

#include "ui/session/run.h"
#include "ui/theme/labels.h"
#include "ui/viewer/picture_view.h"

namespace proxlens::ui {
namespace {

enum TileIndex { originTile, gradientTile, metricTile, activeTile };

}  // namespace

StepPictures::StepPictures(QWidget* parent) : QWidget(parent) {
  const std::array names{"origin", "gradient", "metric", "active"};
  auto* grid = new QGridLayout(this);
  grid->setContentsMargins({});
  grid->setHorizontalSpacing(8);
  grid->setVerticalSpacing(2);
  for (int index = 0; index < std::ssize(tiles_); ++index) {
    Tile& tile = tiles_[index];
    tile = {plainLabel({}, LabelRole::heading), plainLabel({}, LabelRole::muted), new PictureView};
    tile.view->setObjectName(names[index]);
    tile.view->setMinimumSize(100, 80);
    tile.view->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    tile.note->setObjectName(QString(names[index]) + "Note");
    for (QLabel* label : {tile.title, tile.note}) {
      label->setWordWrap(true);
      label->setMinimumWidth(1);
    }
    tile.title->setAlignment(Qt::AlignBottom);
    tile.note->setAlignment(Qt::AlignTop);
    const int row = index / 2 * 4;  // Title, picture, note and a gap.
    grid->addWidget(tile.title, row, index % 2);
    grid->addWidget(tile.view, row + 1, index % 2);
    grid->addWidget(tile.note, row + 2, index % 2);
    grid->setRowStretch(row + 1, 1);
    grid->setColumnStretch(index % 2, 1);
  }
  grid->setRowMinimumHeight(3, 4);
}

void StepPictures::setStep(const StepSnapshot* step, const Method& method) {
  const bool extrapolates = method.inertia.kind != InertiaRule::Kind::none;
  const bool primalDual = method.loop == Loop::chambollePock;
  const bool hasOrigin = step == nullptr || !step->detail.origin.empty();
  tiles_[originTile].title->setText(!hasOrigin     ? tr("New iterate x")
                                    : extrapolates ? tr("Extrapolated point y")
                                                   : tr("Point x, before"));
  tiles_[gradientTile].title->setText(primalDual ? tr("Direction Hᵀq + ∇ᵀw") : tr("Gradient ∇f"));
  tiles_[metricTile].title->setText(primalDual ? tr("Steps τ") : tr("Metric S"));
  tiles_[activeTile].title->setText(tr("Active constraints"));
  for (const Tile& tile : tiles_) {
    tile.view->setAccessibleName(tile.title->text());
    tile.note->clear();
    if (step == nullptr) tile.view->setMessage(tr("No step yet"));
  }
  if (step == nullptr) return;

  const StepDetail& detail = step->detail;
  const auto pictureOf = [&](const Array<float>& values, bool colour) {
    Picture picture(values, colour);
    picture.bottomUp = step->iterate.bottomUp;
    return picture;
  };
  const auto present = [&](TileIndex index, const Picture& picture, const Display& display,
                           const QString& note) {
    tiles_[index].view->setPicture(picture, display);
    tiles_[index].note->setText(note);
  };

  const Picture origin = hasOrigin ? pictureOf(detail.origin, step->iterate.colour) : step->iterate;
  Display grey = displayFor(origin, 0.001);
  grey.channel = origin.firstChannel;
  present(originTile, origin, grey,
          hasOrigin && !detail.gradient.empty() ? tr("where ∇f is taken") : QString());

  if (detail.gradient.empty()) {
    tiles_[gradientTile].view->setMessage(tr("This method takes no gradient."));
  } else {
    const Picture gradient = pictureOf(detail.gradient, false);
    present(gradientTile, gradient, signedDisplayFor(gradient), tr("red falls, blue rises"));
  }

  if (detail.metric.empty()) {
    tiles_[metricTile].view->setMessage(isForwardBackward(method.loop)
                                            ? tr("S = 1: all pixels share one steplength.")
                                            : tr("This method has no metric."));
  } else {
    const Picture metric = pictureOf(detail.metric, false);
    Display display = displayFor(metric, 0.01);
    display.map = ColourMap::viridis;
    present(metricTile, metric, display, tr("yellow: longer steps"));
  }

  if (detail.active.empty()) {
    tiles_[activeTile].view->setMessage(tr("There is no constraint."));
    return;
  }
  const auto count = std::ranges::count(detail.active, 1.0F);
  if (count == 0) {
    tiles_[activeTile].view->setMessage(tr("No pixel lies on a bound."));
  } else {
    present(activeTile, pictureOf(detail.active, false),
            {.range = {0, 1}, .slice = detail.active.shape().depth / 2},
            tr("white: %1 % of pixels").arg(shortNumber(100.0 * count / detail.active.size(), 2)));
  }
}

}  // namespace proxlens::ui
