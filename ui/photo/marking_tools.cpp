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

QToolButton* makeTool(const QString& name, const QString& text, const QString& purpose) {
  QToolButton* button = makeTextButton(name, text, purpose);
  button->setCheckable(true);
  button->setIcon(icon(name));
  button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  return button;
}

}  // namespace

MarkingTools::MarkingTools(Session& session, PicturePage& page)
    : session_(session),
      page_(page),
      rectangle_(makeTool("region", tr("Only a part"),
                          tr("Drag a rectangle around a face, a sign or a subject. The blur is "
                             "found and undone there alone."))),
      whole_(makeTextButton("wholePicture", tr("Clear"), tr("Restore the whole picture"))),
      crop_(new QCheckBox(tr("Crop to it when saving"))),
      brush_(makeTool("brush", tr("Paint out"),
                      tr("Paint over what spoils the result, such as a glare or a date stamp. It "
                         "is ignored, and filled in from around it."))),
      erase_(makeTextButton("eraseMask", tr("Clear"), tr("Remove all the paint"))),
      brushSize_(makeSlider("brushSize", tr("Size of the brush"))) {
  crop_->setObjectName("crop");
  brushSize_->setRange(2, 60);
  brushSize_->setValue(12);
  brushSize_->setToolTip(tr("Size of the brush"));
  for (QToolButton* link : {whole_, erase_}) link->setProperty("link", true);

  auto* grid = new QGridLayout(this);
  grid->setContentsMargins({});
  grid->setVerticalSpacing(2);
  grid->addWidget(rectangle_, 0, 0, 1, 2, Qt::AlignLeft);
  grid->addWidget(whole_, 0, 2);
  grid->addWidget(crop_, 1, 0, 1, 3);
  grid->addWidget(brush_, 2, 0, Qt::AlignLeft);
  grid->addWidget(brushSize_, 2, 1);
  grid->addWidget(erase_, 2, 2);
  grid->setColumnStretch(1, 1);

  for (QToolButton* tool : {rectangle_, brush_}) {
    connect(tool, &QToolButton::clicked, this,
            [this, tool](bool on) { takeUp(on ? tool : nullptr); });
  }
  connect(whole_, &QToolButton::clicked, this,
          [this] { change([](Recipe& recipe) { recipe = withoutRegion(recipe); }); });
  connect(erase_, &QToolButton::clicked, this,
          [this] { change([](Recipe& recipe) { recipe.mask.clear(); }); });
  connect(crop_, &QCheckBox::clicked, this,
          [this](bool on) { change([on](Recipe& recipe) { recipe.cropped = on; }); });
  connect(&page, &PicturePage::marked, this, [this](const QLineF& figure, bool finished) {
    if (brush_->isChecked()) return paint(figure, finished);
    if (finished) markRegion(figure);
  });
  connect(&session, &Session::documentChanged, this, [this] { takeUp(nullptr); });
  connect(&session, &Session::settingsChanged, this, &MarkingTools::showSettings);
  showSettings();
}

void MarkingTools::hideEvent(QHideEvent*) {
  if (rectangle_->isChecked() || brush_->isChecked()) takeUp(nullptr);
}

void MarkingTools::takeUp(QToolButton* tool) {
  rectangle_->setChecked(tool == rectangle_);
  brush_->setChecked(tool == brush_);
  stroke_ = {};
  using Tool = PictureView::Tool;
  page_.setMarkTool(tool == nullptr
                        ? std::nullopt
                        : std::optional(tool == brush_ ? Tool::brush : Tool::rectangle));
  showSettings();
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
  brushSize_->setVisible(brush_->isChecked());
  erase_->setVisible(!recipe.mask.empty());

  PictureView::Marks marks{.cropped = recipe.cropped};
  if (const std::optional<Region>& region = recipe.region) {
    marks.region = QRectF(region->x, region->y, region->width, region->height);
  }
  // The paint would hide the result, so it shows only while the brush is in hand.
  if (brush_->isChecked()) marks.strokes = strokes();
  if (!stroke_.points.empty()) marks.strokes.push_back(stroke_);
  page_.picture().setMarks(std::move(marks));
}

}  // namespace proxlens::ui
