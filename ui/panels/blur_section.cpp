#include "ui/panels/blur_section.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QLabel>
#include <QToolButton>
#include <cmath>

#include "core/psf/catalogue.h"
#include "ui/forms/choice_form.h"
#include "ui/panels/picture_page.h"
#include "ui/session/first_settings.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

constexpr int thumbnailSize = 64;

std::optional<PictureView::Tool> toolFor(const Choice& psf) {
  if (psf.name() == "motion") return PictureView::Tool::line;
  if (psf.name() == "disk") return PictureView::Tool::circle;
  if (psf.name() == "stars") return PictureView::Tool::point;
  return {};
}

void setNear(Choice& choice, const char* key, double value) {
  const Parameter& parameter = *choice.entry().find(key);
  choice.set(key, std::clamp(std::round(value * 10) / 10, parameter.minimum, parameter.maximum));
}

// The middle slice of one channel, its faint wings lifted.
QImage drawn(const SharedArray& psf, Index channel, bool bottomUp, int size) {
  const Shape& shape = psf->shape();
  Display display{.gamma = 1.8,
                  .map = ColourMap::inferno,
                  .slice = shape.depth / 2,
                  .channel = std::min(channel, shape.channels - 1)};
  const double* slice = psf->row(0, display.slice, display.channel);
  display.range = {0, *std::max_element(slice, slice + shape.width * shape.height)};
  Picture picture(psf);
  picture.bottomUp = bottomUp;
  const double side = static_cast<double>(std::max(shape.width, shape.height)) + 2;
  QRectF square(0, 0, side, side);
  square.moveCenter({shape.width / 2.0, shape.height / 2.0});
  return render({picture}, display, square, {size, size});
}

}  // namespace

BlurSection::BlurSection(Session& session, PicturePage& page)
    : session_(session),
      page_(page),
      form_(new ChoiceForm(psfCatalogue())),
      thumbnail_(new QLabel),
      caption_(plainLabel({}, LabelRole::muted)),
      pick_(makeTextButton("pick", {}, tr("Set the blur on the picture"))),
      apart_(new QCheckBox) {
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

  auto* beside = new QVBoxLayout;
  beside->addWidget(caption_);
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
  column->addLayout(row);

  connect(form_, &ChoiceForm::edited, this, [this](const QString& key) {
    // A simulation needs numbers to blur with.
    const bool needsNumbers = key.isEmpty() && session_.editor().blursLinked();
    submit(needsNumbers ? spelledOut(form_->choice()) : form_->choice(), gestureOf(form_, key));
  });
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
  // Adjust takes over what `auto` found. The light and the noise that came with it must stay.
  const Recipe* resolved = session_.runs().resolved();
  const bool wasAuto = session_.recipe().channel(page_.channel()).psf.name() == "auto";
  if (wasAuto && resolved != nullptr && psf.name() != "none" &&
      psf == resolved->channel(page_.channel()).psf) {
    settings.recipe.linearLight = resolved->linearLight;
    Choice& noise =
        settings.recipe.channels[std::min(page_.channel(), settings.recipe.channels.size() - 1)]
            .noise;
    if (noise.name() == "auto") noise = resolved->channel(page_.channel()).noise;
  }
  if (session_.editor().blursLinked() && !estimated({std::move(psf)})) {
    settings.simulation->psfs = psfsOf(settings.recipe);
  }
  session_.setSettings(settings, gesture);
}

void BlurSection::pick(const QLineF& figure, bool finished) {
  Choice psf = form_->choice();
  if (psf.name() == "stars") {
    setNear(psf, "x", std::floor(figure.x1()));
    setNear(psf, "y", std::floor(figure.y1()));
  } else if (psf.name() == "disk") {
    setNear(psf, "radius", figure.length());
  } else if (psf.name() == "motion") {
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
  form_->setResolved(
      resolved ? std::optional(resolved->channel(page_.channel()).psf) : std::nullopt,
      session_.runs().decisions(), static_cast<Index>(page_.channel()));

  apart_->setVisible(document && !document->image->colour && document->image->channels() > 1);
  apart_->setChecked(recipe.channels.size() > 1);
  apart_->setText(apart_->isChecked()
                      ? tr("Each channel apart: channel %1").arg(page_.channel() + 1)
                      : tr("Each channel apart"));

  const auto tool = toolFor(form_->choice());
  pick_->setVisible(tool.has_value());
  pick_->setText(tool == PictureView::Tool::point  ? tr("Click a star")
                 : tool == PictureView::Tool::line ? tr("Drag a streak")
                                                   : tr("Drag a disc"));
  if (!tool) pick_->setChecked(false);
  page_.setPickTool(pick_->isChecked() ? tool : std::nullopt);
  showPsf();
}

void BlurSection::showPsf() {
  const SharedArray psf = session_.blur().psf();
  const double ratio = devicePixelRatioF();
  QPixmap pixmap(QSize(thumbnailSize, thumbnailSize) * ratio);
  pixmap.fill(Qt::black);
  if (psf && !psf->empty()) {
    const bool bottomUp = session_.document()->image->metadata.bottomUp;
    pixmap = QPixmap::fromImage(
        drawn(psf, static_cast<Index>(page_.channel()), bottomUp, pixmap.width()));
    caption_->setText(tr("PSF, %1 px").arg(toQString(describe(psf->shape().withChannels(1)))));
  } else {
    caption_->setText(estimated({form_->choice()}) ? tr("The run will find the PSF.")
                                                   : tr("No PSF yet."));
  }
  pixmap.setDevicePixelRatio(ratio);
  thumbnail_->setPixmap(pixmap);
}

}  // namespace proxlens::ui
