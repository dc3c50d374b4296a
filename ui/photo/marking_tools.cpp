#include "ui/photo/marking_tools.h"

#include <QCheckBox>
#include <QGridLayout>
#include <QSlider>
#include <QToolButton>
#include <cmath>

#include "core/base/error.h"
#include "core/restore/region.h"
#include "ui/panels/picture_page.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

// A smaller rectangle is a slip of the hand.
constexpr int leastRegion = 8;

QToolButton* makeTool(const QString& name, const QString& iconName, const QString& text,
                      const QString& purpose) {
  QToolButton* button = makeTextButton(name, text, purpose);
  button->setCheckable(true);
  button->setIcon(icon(iconName));
  button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  return button;
}

}  // namespace

MarkingTools::MarkingTools(Session& session, PicturePage& page)
    : session_(session),
      page_(page),
      rectangle_(makeTool("region", "region", tr("Only a part"),
                          tr("Drag a rectangle around a face, a sign or a subject. The blur is "
                             "found and undone there alone."))),
      whole_(makeTextButton("wholePicture", tr("Remove the rectangle"),
                            tr("Restore the whole picture"))),
      crop_(new QCheckBox(tr("Crop to it when saving"))),
      selectors_{makeTool("selectSubject", "pick", tr("Click a subject"),
                          tr("Only what you click is sharpened, so a soft background stays soft.")),
                 makeTool("restoreBrush", "brush", tr("Restore here"),
                          tr("Paint where the picture is to be restored.")),
                 makeTool("leaveBrush", "close", tr("Leave alone"),
                          tr("Paint where the picture is to stay as it is."))},
      unselect_(makeTextButton("clearSelection", tr("Remove the marks"),
                               tr("Forget the clicks and the strokes"))),
      brush_(makeTool("brush", "brush", tr("Paint out"),
                      tr("Paint over what spoils the result, such as a glare or a date stamp. It "
                         "is ignored, and filled in from around it."))),
      erase_(makeTextButton("eraseMask", tr("Remove the paint"), tr("Remove all the paint"))),
      brushSize_(makeSlider("brushSize", tr("Size of the brush"))) {
  crop_->setObjectName("crop");
  brushSize_->setRange(2, 60);
  brushSize_->setValue(12);
  brushSize_->setToolTip(tr("Size of the brush"));

  auto* grid = new QGridLayout(this);
  grid->setContentsMargins({});
  grid->setVerticalSpacing(2);
  grid->addWidget(selectors_[0], 0, 0, Qt::AlignLeft);
  grid->addWidget(rectangle_, 0, 1, Qt::AlignLeft);
  grid->addWidget(selectors_[1], 1, 0, Qt::AlignLeft);
  grid->addWidget(selectors_[2], 1, 1, Qt::AlignLeft);
  grid->addWidget(brush_, 2, 0, Qt::AlignLeft);
  grid->addWidget(brushSize_, 2, 1);
  grid->addWidget(crop_, 3, 0, 1, 2);
  for (QToolButton* link : {whole_, unselect_, erase_}) {
    link->setProperty("link", true);
    grid->addWidget(link, grid->rowCount(), 0, 1, 2, Qt::AlignLeft);
  }
  grid->setColumnStretch(1, 1);

  for (QToolButton* tool : {rectangle_, brush_, selectors_[0], selectors_[1], selectors_[2]}) {
    connect(tool, &QToolButton::clicked, this,
            [this, tool](bool on) { takeUp(on ? tool : nullptr); });
  }
  connect(whole_, &QToolButton::clicked, this,
          [this] { change([](Recipe& recipe) { recipe = withoutRegion(recipe); }); });
  connect(unselect_, &QToolButton::clicked, this,
          [this] { change([](Recipe& recipe) { recipe.selection.clear(); }); });
  connect(erase_, &QToolButton::clicked, this,
          [this] { change([](Recipe& recipe) { recipe.mask.clear(); }); });
  connect(crop_, &QCheckBox::clicked, this,
          [this](bool on) { change([on](Recipe& recipe) { recipe.cropped = on; }); });
  connect(&page, &PicturePage::marked, this, [this](const QLineF& figure, bool finished) {
    if (inHand_ == selectors_[0]) return markSubject(figure.p1());
    if (inHand_ != rectangle_) return paint(figure, finished);
    if (finished) markRegion(figure);
  });
  connect(&session, &Session::documentChanged, this, [this] { takeUp(nullptr); });
  connect(&session, &Session::settingsChanged, this, &MarkingTools::showSettings);
  showSettings();
}

void MarkingTools::hideEvent(QHideEvent*) {
  if (inHand_ != nullptr) takeUp(nullptr);
}

void MarkingTools::takeUp(QToolButton* tool) {
  if (inHand_ != nullptr) inHand_->setChecked(false);
  inHand_ = tool;
  if (inHand_ != nullptr) inHand_->setChecked(true);
  stroke_ = {};
  using Tool = PictureView::Tool;
  const Tool kind = tool == rectangle_      ? Tool::rectangle
                    : tool == selectors_[0] ? Tool::point
                                            : Tool::brush;
  page_.setMarkTool(tool == nullptr ? std::nullopt : std::optional(kind));
  showSettings();
}

std::optional<SelectionMark::Kind> MarkingTools::selecting() const {
  const auto* const tool = std::ranges::find(selectors_, inHand_);
  if (tool == selectors_.end()) return std::nullopt;
  return static_cast<SelectionMark::Kind>(tool - selectors_.begin());
}

void MarkingTools::markSubject(QPointF place) {
  const Stroke::Point pixel{static_cast<Index>(place.x()), static_cast<Index>(place.y())};
  change([&](Recipe& recipe) {
    recipe.selection.push_back({SelectionMark::Kind::subject, {.points = {pixel}}});
  });
}

void MarkingTools::markRegion(const QLineF& diagonal) {
  if (!session_.document()) return;
  const QRect frame({}, planeSize(session_.document()->image->shape(), Plane::xy));
  const QRect part = QRectF(diagonal.p1(), diagonal.p2()).normalized().toRect() & frame;
  if (std::min(part.width(), part.height()) < leastRegion) return page_.picture().setFigure({});
  takeUp(nullptr);
  change([&](Recipe& recipe) {
    recipe.region = {part.x(), part.y(), 0, part.width(), part.height(), 1};
  });
}

void MarkingTools::paint(const QLineF& figure, bool finished) {
  if (!session_.document()) return;
  const Shape& frame = session_.document()->image->shape();
  const auto pixel = [&](QPointF place) {
    return Stroke::Point{std::clamp<Index>(static_cast<Index>(place.x()), 0, frame.width - 1),
                         std::clamp<Index>(static_cast<Index>(place.y()), 0, frame.height - 1)};
  };
  if (stroke_.points.empty()) {
    // The brush keeps its size on the screen.
    stroke_ = {
        std::max<Index>(
            std::lround(brushSize_->value() * devicePixelRatioF() / page_.picture().zoom()), 1),
        {pixel(figure.p1())}};
  }
  const Stroke::Point next = pixel(figure.p2());
  const double moved =
      std::hypot(next.x - stroke_.points.back().x, next.y - stroke_.points.back().y);
  if (moved > (finished ? 0 : stroke_.radius / 2.0)) stroke_.points.push_back(next);
  if (!finished) return showSettings();
  if (const auto kind = selecting()) {
    const SelectionMark mark{*kind, std::exchange(stroke_, {})};
    return change([&](Recipe& recipe) { recipe.selection.push_back(mark); });
  }
  std::vector<Stroke> all = strokes();
  all.push_back(std::exchange(stroke_, {}));
  change([&](Recipe& recipe) { recipe.mask = toString(all); });
}

void MarkingTools::change(const std::function<void(Recipe&)>& edit) {
  Recipe recipe = session_.recipe();
  edit(recipe);
  // A candidate's number is valid only for the region and mask that the search used.
  const Recipe& before = session_.recipe();
  for (ChannelRecipe& channel : recipe.channels) {
    if (channel.psf.has("candidate") &&
        (recipe.region != before.region || recipe.mask != before.mask)) {
      channel.psf.set("candidate", "auto");
    }
  }
  session_.setRecipe(recipe);
}

// None where the mask was typed wrongly, which the run reports.
std::vector<Stroke> MarkingTools::strokes() const {
  try {
    return parseStrokes(session_.recipe().mask);
  } catch (const InputError&) {
    return {};
  }
}

void MarkingTools::showSettings() {
  const Recipe& recipe = session_.recipe();
  whole_->setVisible(recipe.region.has_value());
  crop_->setVisible(recipe.region.has_value());
  crop_->setChecked(recipe.cropped);
  brushSize_->setVisible(inHand_ == brush_ || selecting() > SelectionMark::Kind::subject);
  unselect_->setVisible(!recipe.selection.empty());
  erase_->setVisible(!recipe.mask.empty());

  PictureView::Marks marks{.cropped = recipe.cropped};
  if (const std::optional<Region>& region = recipe.region) {
    marks.region = QRectF(region->x, region->y, region->width, region->height);
  }
  // The paint would hide the result, so it shows only while the brush is in hand.
  if (brush_->isChecked()) marks.strokes = strokes();
  const auto kind = selecting();
  if (kind) marks.selection = recipe.selection;
  if (!stroke_.points.empty() && kind) marks.selection.push_back({*kind, stroke_});
  if (!stroke_.points.empty() && !kind) marks.strokes.push_back(stroke_);
  page_.picture().setMarks(std::move(marks));
}

}  // namespace proxlens::ui
