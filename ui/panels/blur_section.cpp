#include "ui/panels/blur_section.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QLabel>
#include <QPainter>
#include <QToolButton>
#include <cmath>

#include "core/psf/catalogue.h"
#include "core/recipe/psf_grid.h"
#include "ui/forms/choice_form.h"
#include "ui/panels/picture_page.h"
#include "ui/panels/psf_grid_row.h"
#include "ui/panels/seeing_slider.h"
#include "ui/session/first_settings.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

constexpr int thumbnailSize = 64;
// More would hide the picture.
constexpr Index mostKernelsAlong = 5;

std::optional<PictureView::Tool> toolFor(const Choice& psf) {
  if (is(psf, motionKind)) return PictureView::Tool::line;
  if (is(psf, diskKind)) return PictureView::Tool::circle;
  if (isFromStars(psf)) return PictureView::Tool::point;
  return {};
}

void setNear(Choice& choice, const char* key, double value) {
  const Parameter& parameter = *choice.entry().find(key);
  choice.set(key, std::clamp(std::round(value * 10) / 10, parameter.minimum, parameter.maximum));
}

// The middle slice of one channel, its faint wings lifted.
QImage drawn(Array<double> psf, Index channel, bool bottomUp, int size) {
  const Shape shape = psf.shape();
  Display display{.gamma = 1.8,
                  .map = ColourMap::inferno,
                  .slice = shape.depth / 2,
                  .channel = std::min(channel, shape.channels - 1)};
  const double* slice = psf.row(0, display.slice, display.channel);
  display.range = {0, *std::max_element(slice, slice + shape.width * shape.height)};
  Picture picture(std::move(psf));
  picture.bottomUp = bottomUp;
  const double side = static_cast<double>(std::max(shape.width, shape.height)) + 2;
  QRectF square(0, 0, side, side);
  square.moveCenter({shape.width / 2.0, shape.height / 2.0});
  QImage ground(size, size, QImage::Format_RGB32);
  ground.fill(Qt::black);
  QPainter(&ground).drawImage(0, 0, render({picture}, display, square, {size, size}));
  return ground;
}

}  // namespace

BlurSection::BlurSection(Session& session, PicturePage& page)
    : session_(session),
      page_(page),
      form_(new ChoiceForm(psfCatalogue())),
      grid_(new PsfGridRow),
      thumbnail_(new QLabel),
      caption_(plainLabel({}, LabelRole::muted)),
      pick_(makeTextButton("pick", {}, tr("Set the blur on the picture"))),
      apart_(new QCheckBox),
      overlay_(new QCheckBox(tr("Show on the picture"))) {
  form_->setObjectName("psf");
  thumbnail_->setObjectName("psfPicture");
  thumbnail_->setAccessibleName(tr("Point spread function"));
  thumbnail_->setFixedSize(thumbnailSize, thumbnailSize);
  caption_->setObjectName("psfCaption");
  pick_->setCheckable(true);
  pick_->setIcon(icon("pick"));
  pick_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  apart_->setObjectName("apart");
  apart_->setToolTip(
      plainToolTip(tr("Give each channel its own blur, noise and prior. The forms "
                      "then set the channel that is in view.")));
  overlay_->setObjectName("showKernels");
  overlay_->setToolTip(plainToolTip(tr("Lay the grid of kernels over the picture.")));

  auto* beside = new QVBoxLayout;
  beside->addWidget(caption_);
  beside->addWidget(overlay_);
  beside->addWidget(pick_, 0, Qt::AlignLeft);
  auto* row = new QHBoxLayout;
  row->setSpacing(8);
  row->addWidget(thumbnail_);
  row->addLayout(beside, 1);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(4);
  column->addWidget(apart_);
  column->addWidget(form_);
  column->addWidget(new SeeingSlider(session, this));
  column->addWidget(grid_);
  column->addLayout(row);

  connect(form_, &ChoiceForm::edited, this, [this](const QString& key) {
    // A simulation needs numbers to blur with.
    const bool needsNumbers = key.isEmpty() && session_.editor().blursLinked();
    submit(needsNumbers ? spelledOut(form_->choice()) : form_->choice(), gestureOf(form_, key));
  });
  connect(grid_, &PsfGridRow::edited, this, &BlurSection::submitGrid);
  connect(overlay_, &QCheckBox::toggled, this, &BlurSection::showKernels);
  connect(&page.picture(), &PictureView::hovered, this, [this](QPointF place, int side) {
    pointed_ = side >= 0 ? std::optional(place) : std::nullopt;
    if (session_.blur().psf().varies()) showPsf();
  });
  connect(&page, &PicturePage::sliceChanged, this, [this] {
    if (session_.blur().psf().grid().depth == 1) return;
    showPsf();
    showKernels();
  });
  connect(&page, &PicturePage::channelChanged, this, &BlurSection::showKernels);
  connect(&session, &Session::psfChanged, this, &BlurSection::showKernels);
  connect(pick_, &QToolButton::toggled, this, &BlurSection::showSettings);
  connect(apart_, &QCheckBox::clicked, this, &BlurSection::setApart);
  connect(&page, &PicturePage::picked, this, &BlurSection::pick);
  connect(&page, &PicturePage::channelChanged, this, &BlurSection::showSettings);
  connect(&session, &Session::documentChanged, this, [this] { pick_->setChecked(false); });
  connect(&session, &Session::settingsChanged, this, &BlurSection::showSettings);
  connect(&session, &Session::runsChanged, this, &BlurSection::showSettings);
  connect(&session, &Session::psfChanged, this, &BlurSection::showPsf);
  showSettings();
}

Recipe BlurSection::withChoice(Choice ChannelRecipe::*member, const Choice& choice) const {
  Recipe recipe = session_.recipe();
  recipe.channels[std::min(page_.channel(), recipe.channels.size() - 1)].*member = choice;
  return recipe;
}

void BlurSection::submit(Choice psf, const QString& gesture) {
  Settings settings{withChoice(&ChannelRecipe::psf, psf), session_.settings().simulation};
  if (psf.name() != session_.recipe().channel(page_.channel()).psf.name())
    settings.recipe.psfGrid.clear();
  // Adjust takes over what `auto` found. The light and the noise that came with it must stay.
  const Recipe* resolved = session_.runs().resolved();
  const bool wasAuto = isAutomatic(session_.recipe().channel(page_.channel()).psf);
  if (wasAuto && resolved != nullptr && !isNoBlur(psf) &&
      psf == resolved->channel(page_.channel()).psf) {
    settings.recipe.linearLight = resolved->linearLight;
    if (asksToVary(resolved->psfGrid)) settings.recipe.psfGrid = resolved->psfGrid;
    Choice& noise =
        settings.recipe.channels[std::min(page_.channel(), settings.recipe.channels.size() - 1)]
            .noise;
    if (noise.name() == "auto") noise = resolved->channel(page_.channel()).noise;
  }
  if (session_.editor().blursLinked() && !estimated({std::move(psf)})) {
    settings.simulation->psfs = psfsOf(settings.recipe);
    settings.simulation->psfGrid = settings.recipe.psfGrid;
  }
  session_.setSettings(settings, gesture);
}

void BlurSection::submitGrid(const std::string& grid) {
  Settings settings = session_.settings();
  settings.recipe.psfGrid = grid;
  if (session_.editor().blursLinked()) settings.simulation->psfGrid = grid;
  session_.setSettings(settings);
}

Choice BlurSection::pickable() const {
  const Recipe* resolved = session_.runs().resolved();
  const bool ofStars = isAutomatic(form_->choice()) && resolved != nullptr &&
                       isFromStars(resolved->channel(page_.channel()).psf);
  return ofStars ? resolved->channel(page_.channel()).psf : form_->choice();
}

void BlurSection::pick(const QLineF& figure, bool finished) {
  Choice psf = pickable();
  if (isFromStars(psf)) {
    setNear(psf, "x", std::floor(figure.x1()));
    setNear(psf, "y", std::floor(figure.y1()));
  } else if (is(psf, diskKind)) {
    setNear(psf, "radius", figure.length());
  } else if (is(psf, motionKind)) {
    setNear(psf, "length", figure.length());
    setNear(psf, "angle", std::fmod(figure.angle(), 180));
  }
  if (finished || figure.length() >= 1) submit(psf, "pick");
}

void BlurSection::setApart(bool on) {
  Settings settings = session_.settings();
  const ChannelRecipe shown = settings.recipe.channel(page_.channel());
  settings.recipe.channels.assign(on ? session_.document()->image->channels() : 1, shown);
  if (session_.editor().blursLinked()) settings.simulation->psfs = psfsOf(settings.recipe);
  session_.setSettings(settings);
}

void BlurSection::showSettings() {
  const Recipe& recipe = session_.recipe();
  const Recipe* resolved = session_.runs().resolved();
  const auto document = session_.document();
  form_->setChoice(recipe.channel(page_.channel()).psf);
  grid_->setGrid(pickable(), recipe.psfGrid);
  form_->setResolved(
      resolved ? std::optional(resolved->channel(page_.channel()).psf) : std::nullopt,
      session_.runs().decisions(), static_cast<Index>(page_.channel()));

  apart_->setVisible(document && !document->image->colour && document->image->channels() > 1);
  apart_->setChecked(recipe.channels.size() > 1);
  apart_->setText(apart_->isChecked()
                      ? tr("Each channel apart: channel %1").arg(page_.channel() + 1)
                      : tr("Each channel apart"));

  const auto tool = toolFor(pickable());
  pick_->setVisible(tool.has_value());
  pick_->setText(tool == PictureView::Tool::point  ? tr("Click a star")
                 : tool == PictureView::Tool::line ? tr("Drag a streak")
                                                   : tr("Drag a disc"));
  if (!tool) pick_->setChecked(false);
  page_.setPickTool(pick_->isChecked() ? tool : std::nullopt);
  showPsf();
}

void BlurSection::showPsf() {
  const Blur& psf = session_.blur().psf();
  overlay_->setVisible(psf.grid().width * psf.grid().height > 1);
  const double ratio = devicePixelRatioF();
  QPixmap pixmap(QSize(thumbnailSize, thumbnailSize) * ratio);
  pixmap.fill(Qt::black);
  if (!psf.empty()) {
    const bool bottomUp = session_.document()->image->metadata.bottomUp;
    const Shape& frame = session_.document()->image->shape();
    const QPointF place = pointed_.value_or(QPointF(frame.width / 2.0, frame.height / 2.0));
    pixmap = QPixmap::fromImage(
        drawn(psf.at(place.x() - 0.5, place.y() - 0.5, static_cast<double>(page_.display().slice)),
              static_cast<Index>(page_.channel()), bottomUp, pixmap.width()));
    const QString size = toQString(describe(psf.shape().withChannels(1)));
    const QString grid = toQString(describe(psf.grid()));
    caption_->setText(
        !psf.varies() ? tr("PSF, %1 px").arg(size)
        : pointed_ ? tr("PSF at x %1, y %2").arg(std::floor(place.x())).arg(std::floor(place.y()))
                   : tr("%1 PSFs, %2 px").arg(grid, size));
  } else {
    caption_->setText(estimated({form_->choice()}) ? tr("The run will find the PSF.")
                                                   : tr("No PSF yet."));
  }
  pixmap.setDevicePixelRatio(ratio);
  thumbnail_->setPixmap(pixmap);
}

void BlurSection::showKernels() {
  const Blur& psf = session_.blur().psf();
  PictureView::Kernels kernels;
  if (overlay_->isChecked() && psf.grid().width * psf.grid().height > 1) {
    const Image& image = *session_.document()->image;
    const auto shownAlong = [&](int axis) {
      const NodeAxis& nodes = psf.axes()[axis];
      const double last = static_cast<double>(image.shape().extent(axis) - 1);
      return nodes.count == 1
                 ? NodeAxis{1, last / 2, last / 2}
                 : NodeAxis{std::min(nodes.count, mostKernelsAlong), nodes.first, nodes.last};
    };
    const NodeAxis across = shownAlong(0), down = shownAlong(1);
    const auto spacingOf = [](const NodeAxis& nodes) {
      return nodes.count > 1 ? nodes.pixelOf(1) - nodes.first : HUGE_VAL;
    };
    kernels.spacing = {spacingOf(across), spacingOf(down)};
    for (Index node = 0; node < across.count * down.count; ++node) {
      const double x = across.pixelOf(node % across.count), y = down.pixelOf(node / across.count);
      kernels.all.push_back(
          {{x + 0.5, y + 0.5},
           drawn(psf.at(x, y, static_cast<double>(page_.display().slice)),
                 static_cast<Index>(page_.channel()), image.metadata.bottomUp, 2 * thumbnailSize)});
    }
  }
  page_.picture().setKernels(std::move(kernels));
}

}  // namespace proxlens::ui
