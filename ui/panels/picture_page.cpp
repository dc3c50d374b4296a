#include "ui/panels/picture_page.h"
#include "core/recipe/origin.h"

#include <QEvent>
#include <QGridLayout>
#include <QLabel>
#include <cmath>

#include "core/recipe/autos.h"
#include "ui/panels/display_bar.h"
#include "ui/panels/formula.h"
#include "ui/panels/timeline_bar.h"
#include "ui/plots/curve_plot.h"
#include "ui/session/first_settings.h"
#include "ui/session/session.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

// The views that are computed from the picture are in picture_page_derived.cpp.

namespace proxlens::ui {
namespace {

bool isDerived(View view) {
  return view == View::residual || view == View::error || view == View::spectrum;
}

}  // namespace

PicturePage::PicturePage(Session& session)
    : session_(session),
      picture_(new PictureView),
      bar_(new DisplayBar(session, *picture_)),
      grid_(new QGridLayout),
      below_(new PictureView),
      beside_(new PictureView),
      profile_(new CurvePlot),
      formula_(new FormulaLabel("formula")),
      deriver_([this](const QString& message) { picture_->setMessage(message); }) {
  picture_->setObjectName("mainView");
  below_->setObjectName("xzView");
  below_->setAccessibleName(tr("The stack from below"));
  beside_->setObjectName("zyView");
  beside_->setAccessibleName(tr("The stack from the side"));
  profile_->setObjectName("profile");
  profile_->setAccessibleName(tr("Line profile"));
  formula_->setContentsMargins(0, 0, 0, 2);
  formula_->setToolTip(plainToolTip(
      tr("What the run minimises. z is the blurred picture, H the blur and x the restored picture. "
         "The first term keeps x true to z, and the second keeps it from amplifying the noise.")));

  for (PictureView* view : {picture_, below_, beside_}) {
    view->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  }
  grid_->setSpacing(2);
  grid_->setSizeConstraint(QLayout::SetNoConstraint);
  grid_->addWidget(picture_, 0, 0);
  grid_->addWidget(beside_, 0, 1);
  grid_->addWidget(below_, 1, 0);
  grid_->addWidget(profile_, 2, 0, 1, 2);
  grid_->setRowStretch(0, mainStretch);
  grid_->setColumnStretch(0, mainStretch);
  auto* canvas = new QWidget;
  canvas->setObjectName("canvas");
  canvas->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  canvas->setLayout(grid_);
  canvas->installEventFilter(this);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(0);
  column->addWidget(bar_);
  column->addWidget(canvas, 1);
  column->addWidget(timeline_ = new TimelineBar(session));
  column->addWidget(formula_);

  connectViews();
  connect(bar_, &DisplayBar::changed, this, &PicturePage::refresh);
  connect(&session, &Session::pictureChanged, this, &PicturePage::refresh);
  connect(&session, &Session::runsChanged, this, &PicturePage::refresh);
  connect(&session, &Session::settingsChanged, this, [this] {
    showFormula();
    showFindings();
    showSideViews();
  });
  connect(&session, &Session::progressed, this, [this] {
    if (!session_.runner().stage().isEmpty() && !isDerived(view_)) showPair(*picture_, display());
  });
  connect(&theme(), &Theme::changed, this, &PicturePage::refresh);
  connect(&session, &Session::documentChanged, this, [this] {
    const QSizeF size = planeSize(session_.document()->image->shape(), Plane::xy);
    crosshair_ = {std::floor(size.width() / 2) + 0.5, std::floor(size.height() / 2) + 0.5};
    line_ = {size.width() * 0.1, crosshair_.y(), size.width() * 0.9, crosshair_.y()};
    picture_->fit();
  });
  refresh();
}

void PicturePage::connectViews() {
  connect(picture_, &PictureView::viewChanged, this, &PicturePage::reportViewport);
  connect(picture_, &PictureView::viewChanged, this, &PicturePage::showSideViews,
          Qt::QueuedConnection);
  connect(picture_, &PictureView::wipeMoved, below_, &PictureView::setWipe);
  connect(below_, &PictureView::wipeMoved, picture_, &PictureView::setWipe);
  connect(picture_, &PictureView::hovered, this, &PicturePage::reportValue);
  connect(picture_, &PictureView::dragged, this, [this](QLineF line, bool finished) {
    if (markTool_) return emit marked(line, finished);
    if (pickTool_) return emit picked(line, finished);
    line_ = line;
    showProfile();
  });
  connect(picture_, &PictureView::clicked, this, [this](QPointF place) {
    if (markTool_) return emit marked({place, place}, true);
    if (pickTool_ == PictureView::Tool::point) {
      picture_->setFigure(QLineF(place, place));
      return emit picked({place, place}, true);
    }
    crosshair_ = place;
    showSideViews();
  });
  connect(below_, &PictureView::clicked, this, [this](QPointF place) {
    crosshair_.setX(place.x());
    bar_->setSlice(static_cast<Index>(place.y()));
    showSideViews();
  });
  connect(beside_, &PictureView::clicked, this, [this](QPointF place) {
    crosshair_.setY(place.y());
    bar_->setSlice(static_cast<Index>(place.x()));
    showSideViews();
  });
}

bool PicturePage::eventFilter(QObject*, QEvent* event) {
  if (event->type() == QEvent::Resize) showSideViews();
  return false;
}

void PicturePage::setView(View view) {
  bar_->setView(view);
}

const Display& PicturePage::display() const {
  return bar_->display();
}

std::size_t PicturePage::channel() const {
  const auto document = session_.document();
  return document ? display().channel % document->image->channels() : 0;
}

void PicturePage::setPickTool(std::optional<PictureView::Tool> tool) {
  if (std::exchange(pickTool_, tool) == tool) return;
  if (tool && view_ == View::spectrum) setView(View::wipe);
  refresh();
}

void PicturePage::setMarkTool(std::optional<PictureView::Tool> tool) {
  if (std::exchange(markTool_, tool) == tool) return;
  if (tool && view_ == View::spectrum) setView(View::wipe);
  refresh();
}

void PicturePage::setShown(const Shown& shown) {
  bar_->setTonesShown(shown.tones);
  timeline_->setVisible(shown.timeline);
  formula_->setVisible(shown.formula);
}

void PicturePage::refresh() {
  if (std::exchange(view_, bar_->view()) != view_) deriver_.cancel();
  if (std::exchange(channel_, display().channel) != channel_) emit channelChanged();
  if (std::exchange(slice_, display().slice) != slice_) emit sliceChanged();
  const auto tool = markTool_.value_or(pickTool_.value_or(
      view_ == View::profile ? PictureView::Tool::line : PictureView::Tool::pan));
  if (picture_->tool() != tool) picture_->setTool(tool);
  picture_->setArrangement(view_ == View::sideBySide ? PictureView::Arrangement::sideBySide
                                                     : PictureView::Arrangement::wipe);
  if (!session_.document()) {
    picture_->setMessage(tr("Drop a picture here, or choose Open or Samples."));
  } else if (isDerived(view_)) {
    derive();
  } else {
    showPair(*picture_, display());
  }
  showSideViews();
  showProfile();
  showFormula();
  showFindings();
  reportViewport();
}

const Subject& PicturePage::shownSubject() const {
  const Run* run = session_.runs().selected();
  return run != nullptr ? run->subject : session_.editor().subject();
}

std::vector<Picture> PicturePage::before() const {
  if (const Run* rival = session_.runs().rival()) return {Picture(rival->image())};
  std::vector<Picture> layers = session_.view().layers();
  layers.resize(std::min<std::size_t>(layers.size(), 1));
  return layers;
}

QString PicturePage::beforeCaption() const {
  const Run* rival = session_.runs().rival();
  return rival != nullptr ? rival->name.simplified() : tr("Blurred");
}

QString PicturePage::afterCaption() const {
  if (session_.view().sketchShown()) return tr("Preview");
  const Run* run = session_.runs().selected();
  if (run == nullptr) return tr("Blurred");
  if (session_.view().layers().size() == 1) {
    return (session_.runner().stage().isEmpty() ? tr("Preparing") : session_.runner().stage()) +
           "…";
  }
  if (const auto row = session_.runs().cursor()) {
    return tr("Iteration %1").arg(run->trace[*row].record.iteration);
  }
  if (session_.runs().rival() != nullptr) return run->name.simplified();
  return run->resolved && leavesAsItWas(*run->resolved) ? tr("Left as it was") : tr("Restored");
}

void PicturePage::showPair(PictureView& view, const Display& wanted) const {
  const auto seen = [&](const std::vector<Picture>& stack) {
    return bar_->projecting() ? projector_(stack, wanted) : stack;
  };
  const std::vector<Picture> layers = seen(session_.view().layers());
  if (layers.empty()) return;
  Display display = wanted;
  if (bar_->projecting()) display.slice = 0;
  const bool isMain = &view == picture_;
  const QString plane = display.plane == Plane::xz ? tr("x–z") : tr("z–y");
  const bool paired = (view_ == View::wipe || view_ == View::sideBySide) &&
                      (session_.runs().selected() != nullptr || layers.size() > 1);
  if (paired && display.plane != Plane::zy) {
    view.setSides({seen(before()), display, isMain ? beforeCaption() : plane},
                  PictureView::Side{layers, display, isMain ? afterCaption() : QString()});
  } else {
    view.setSides({layers, display, isMain ? afterCaption() : plane});
  }
}

// `aspect` is the depth of a voxel over its width.
void PicturePage::arrangeSideViews(const Shape& shape, double aspect) {
  const auto stretch = [&](Index across) {
    return qRound(mainStretch * std::clamp(aspect * shape.depth / across, 0.15, 0.6));
  };
  grid_->setRowStretch(1, stretch(shape.height));
  grid_->setColumnStretch(1, stretch(shape.width));
  // The three views meet at their edges, unless the zoom asks for all the room.
  const QSizeF room = grid_->parentWidget()->size();
  const QSizeF together(shape.width * (mainStretch + stretch(shape.width)),
                        shape.height * (mainStretch + stretch(shape.height)));
  const QSize spare = ((room - together.scaled(room, Qt::KeepAspectRatio)) / 2).toSize();
  grid_->setContentsMargins(
      picture_->fitted() ? QMargins(spare.width(), spare.height(), spare.width(), spare.height())
                         : QMargins());
}

void PicturePage::showSideViews() {
  const bool shown = bar_->orthogonal() && !isDerived(view_) && view_ != View::profile;
  below_->setVisible(shown);
  beside_->setVisible(shown);
  picture_->setCrosshair(shown && !bar_->projecting() ? std::optional(crosshair_) : std::nullopt);
  if (!shown) {
    grid_->setRowStretch(1, 0);
    grid_->setColumnStretch(1, 0);
    return grid_->setContentsMargins({});
  }

  const Image& image = *session_.document()->image;
  const Metadata metadata = this->metadata();
  const double aspect = metadata.spacingX > 0 && metadata.spacingZ > 0
                            ? std::clamp(metadata.spacingZ / metadata.spacingX, 0.1, 10.0)
                            : 1;
  arrangeSideViews(image.shape(), aspect);
  const double depth = static_cast<double>(display().slice) + 0.5;
  for (PictureView* view : {below_, beside_}) {
    const bool below = view == below_;
    Display cut = display();
    cut.plane = below ? Plane::xz : Plane::zy;
    cut.slice = static_cast<Index>(below ? crosshair_.y() : crosshair_.x());
    view->setPixelAspect(below ? aspect : 1 / aspect);
    const QPointF cross = below ? QPointF(crosshair_.x(), depth) : QPointF(depth, crosshair_.y());
    view->setCrosshair(bar_->projecting() ? std::nullopt : std::optional(cross));
    showPair(*view, cut);
  }
}

void PicturePage::showFormula() {
  const Recipe* resolved = session_.runs().resolved();
  Recipe recipe = session_.recipe();
  // What the forms say comes first; only their autos are taken from the run.
  ChannelRecipe terms = recipe.channel(channel());
  if (resolved != nullptr) {
    terms.noise = settled(terms.noise, resolved->channel(channel()).noise);
    terms.prior = settled(terms.prior, resolved->channel(channel()).prior);
  }
  recipe.channels = {terms};
  showObjective(*formula_, recipe);
}

void PicturePage::reportViewport() {
  if (!session_.document()) return;
  const Shape& shape = session_.document()->image->shape();
  const QRect frame({}, planeSize(shape, Plane::xy));
  const bool all = bar_->orthogonal() || view_ == View::spectrum || picture_->fitted();
  const QRect part = all ? frame : picture_->visiblePart().toAlignedRect() & frame;
  const QSizeF screen = picture_->size().expandedTo({64, 64}) * devicePixelRatioF();
  const double shrink =
      all ? std::max(frame.width() / screen.width(), frame.height() / screen.height())
          : 1 / picture_->zoom();
  session_.view().setViewport({part.x(), part.y(), 0, part.width(), part.height(), shape.depth},
                              shrink);
}

void PicturePage::reportValue(QPointF place, int side) {
  if (side < 0 || side >= picture_->sideCount()) return emit pointed({});
  const PictureView::Side& shown = picture_->side(side);
  const auto x = static_cast<Index>(place.x());
  const auto y = static_cast<Index>(place.y());
  QStringList values;
  for (Index colour = 0; colour < (shown.layers[0].colour ? 3 : 1); ++colour) {
    values << shortNumber(
        topValue(shown.layers, x, y, shown.display.slice, shown.display.channel + colour), 4);
  }
  emit pointed(tr("x %1   y %2   value %3").arg(x).arg(y).arg(values.join(", ")));
}

}  // namespace proxlens::ui
