#include "ui/frame/frame_panel.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>

#include "core/base/text.h"
#include "core/recipe/flaws.h"
#include "core/restore/star_width.h"
#include "ui/forms/choice_form.h"
#include "ui/forms/parameter_field.h"
#include "ui/panels/picture_page.h"
#include "ui/session/remedies.h"
#include "ui/session/session.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {

FramePanel::FramePanel(Workbench& workbench, PicturePage& page)
    : workbench_(workbench), session_(workbench.session()), page_(page) {
  auto* content = new QWidget;
  column_ = new QVBoxLayout(content);
  column_->setContentsMargins(12, 0, 12, 8);
  column_->setSpacing(4);

  addHeading(tr("Found"));
  column_->addWidget(found_ = plainLabel({}, LabelRole::muted));
  found_->setObjectName("found");
  column_->addWidget(overlay_ = new QCheckBox(tr("Mark it on the picture")));
  overlay_->setObjectName("overlay");
  overlay_->setChecked(true);
  column_->addWidget(plainLabel(tr("Blue hatching: no data. Yellow: saturated. Red rings: hot or "
                                   "dead. Green rings: the stars that gave the PSF."),
                                LabelRole::muted));
  connect(overlay_, &QCheckBox::toggled, &page, &PicturePage::setFindingsShown);

  addHeading(tr("The file"));
  kind_ = addList("kind", tr("Picture"),
                  tr("What it shows. This bears on what is chosen for you, such as the prior."));
  kind_->addItems(
      {tr("Auto"), tr("Photograph"), tr("Sky"), tr("Planet"), tr("Micrograph"), tr("Other")});
  connect(kind_, &QComboBox::activated, this, [this](int index) {
    Recipe recipe = session_.recipe();
    recipe.kind = index > 0 ? std::optional(static_cast<PictureKind>(index - 1)) : std::nullopt;
    session_.setRecipe(recipe);
  });
  pages_ = addList("pages", tr("Pages"),
                   tr("What the pages of the file are. Another choice opens the picture afresh."));
  pages_->addItem(tr("Slices"), "ZYX");
  pages_->addItem(tr("Time points"), "TYX");
  pages_->addItem(tr("Channels"), "CYX");
  mosaic_ = addList("mosaic", tr("Bayer mosaic"),
                    tr("The colours of the first two stored rows of a raw colour frame."));
  mosaic_->addItem(tr("None"), "none");
  for (const char* pattern : {"RGGB", "GRBG", "GBRG", "BGGR"}) mosaic_->addItem(pattern, pattern);
  for (QComboBox* list : {pages_, mosaic_})
    connect(list, &QComboBox::activated, this, &FramePanel::rearrange);
  pixel_ = addLength(
      "pixel", tr("Pixel size"),
      tr("It serves the blur, the scale bar and the saved file. Auto is the file's own."));
  spacing_ = addLength("spacing", tr("Slice spacing"),
                       tr("It also sets the depth of the side views. Auto is the file's own."));

  addHeading(tr("Stars and nebula"));
  starStrength_ = addStrength(
      "starStrength", &Recipe::starStrength, tr("Sharpen stars"),
      tr("How much of the sharpening the stars get. With 0 they stay as they are in the data."));
  nebulaStrength_ = addStrength(
      "nebulaStrength", &Recipe::nebulaStrength, tr("Sharpen nebula"),
      tr("The same for nebulae, galaxies and the sky. With 0 they also keep their noise."));
  column_->addWidget(starWidth_ = new ParameterField(
                         {.key = "starWidth",
                          .label = tr("Star width").toStdString(),
                          .defaultValue = "auto",
                          .maximum = 100,
                          .words = {"auto"},
                          .slider = {0, 6},
                          .unit = "px",
                          .help = tr("The FWHM that a point of light is given, so that stars stay "
                                     "round. With 0 they shrink to pixels.")
                                      .toStdString()}));
  connect(starWidth_, &ParameterField::edited, this, [this] {
    Recipe recipe = session_.recipe();
    recipe.starWidth = parseNumber(starWidth_->text());
    session_.setRecipe(recipe, starWidth_->objectName());
  });

  addHeading(tr("Flaws"));
  column_->addWidget(flaws_ = new ChoiceForm(flawCatalogue()));
  flaws_->setObjectName("flaws");
  connect(flaws_, &ChoiceForm::edited, this, [this] {
    Recipe recipe = session_.recipe();
    recipe.flaws = flaws_->choice();
    session_.setRecipe(recipe);
  });
  column_->addStretch();

  setWidget(content);
  setWidgetResizable(true);
  setFrameShape(QFrame::NoFrame);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setFocusPolicy(Qt::NoFocus);
  connect(&session_, &Session::settingsChanged, this, &FramePanel::showSettings);
  connect(&session_, &Session::runsChanged, this, &FramePanel::showFindings);
  showSettings();
  showFindings();
}

void FramePanel::showEvent(QShowEvent*) {
  page_.setFindingsShown(overlay_->isChecked());
}

void FramePanel::hideEvent(QHideEvent*) {
  // The page may be gone already when the window closes.
  if (window()->isVisible()) page_.setFindingsShown(false);
}

void FramePanel::addHeading(const QString& text) {
  column_->addSpacing(9);
  column_->addWidget(plainLabel(text, LabelRole::heading));
}

QComboBox* FramePanel::addList(const QString& name, const QString& title, const QString& help) {
  auto* row = new QWidget;
  auto* parts = new QHBoxLayout(row);
  QComboBox* list = makeComboBox(name, title);
  list->setToolTip(plainToolTip(help));
  parts->setContentsMargins({});
  parts->addWidget(plainLabel(title), 1);
  parts->addWidget(list);
  column_->addWidget(row);
  return list;
}

ParameterField* FramePanel::addLength(const char* key, const QString& label, const QString& help) {
  auto* field = new ParameterField({.key = key,
                                    .label = label.toStdString(),
                                    .defaultValue = "auto",
                                    .minimum = 1e-3,
                                    .maximum = 1e9,
                                    .words = {"auto"},
                                    .slider = {20, 5000, true},
                                    .unit = "nm",
                                    .help = help.toStdString()});
  column_->addWidget(field);
  connect(field, &ParameterField::edited, this, &FramePanel::submitVoxel);
  return field;
}

ParameterField* FramePanel::addStrength(const char* key, double Recipe::*member,
                                        const QString& label, const QString& help) {
  auto* field = new ParameterField({.key = key,
                                    .label = label.toStdString(),
                                    .defaultValue = "1",
                                    .maximum = 1,
                                    .slider = {0, 1},
                                    .help = help.toStdString()});
  column_->addWidget(field);
  connect(field, &ParameterField::edited, this, [this, field, member] {
    Recipe recipe = session_.recipe();
    recipe.*member = parseNumber(field->text()).value_or(1);
    session_.setRecipe(recipe, field->objectName());
  });
  return field;
}

void FramePanel::rearrange() {
  Arrangement arrangement = session_.recipe().arrangement;
  const std::string chosen =
      static_cast<QComboBox*>(sender())->currentData().toString().toStdString();
  (sender() == pages_ ? arrangement.axes : arrangement.mosaic) = chosen;
  if (arrangement != session_.recipe().arrangement && workbench_.mayReplaceDocument())
    session_.rearrange(arrangement);
  showSettings();
}

void FramePanel::submitVoxel() {
  Recipe recipe = session_.recipe();
  recipe.arrangement.pixel = parseNumber(pixel_->text()).value_or(0);
  recipe.arrangement.sliceSpacing = parseNumber(spacing_->text()).value_or(0);
  session_.setRecipe(recipe, "voxel");
}

void FramePanel::showSettings() {
  const auto document = session_.document();
  widget()->setEnabled(document != nullptr);
  if (!document) return;
  const Image& image = *document->image;
  const Metadata& metadata = image.metadata;
  const Recipe& recipe = session_.recipe();
  const std::array extents{image.shape().depth, image.timePoints,
                           image.colour ? 1 : image.channels()};
  pages_->parentWidget()->setVisible(std::ranges::count(extents, 1) == 2);
  pages_->setCurrentIndex(static_cast<int>(std::ranges::max_element(extents) - extents.begin()));
  mosaic_->parentWidget()->setVisible(!metadata.mosaic.empty() ||
                                      (image.channels() == 1 && image.shape().depth == 1));
  mosaic_->setCurrentIndex(std::max(mosaic_->findData(toQString(metadata.mosaic)), 0));
  const auto show = [](ParameterField* field, double typed, double own) {
    field->setText(typed > 0 ? formatNumber(typed) : "auto");
    field->setChosen(own > 0 ? std::optional(own) : std::nullopt);
  };
  show(pixel_, recipe.arrangement.pixel, metadata.spacingX);
  show(spacing_, recipe.arrangement.sliceSpacing, metadata.spacingZ);
  spacing_->setVisible(image.shape().depth > 1);
  starWidth_->setText(recipe.starWidth ? formatNumber(*recipe.starWidth) : "auto");
  starStrength_->setText(formatNumber(recipe.starStrength));
  nebulaStrength_->setText(formatNumber(recipe.nebulaStrength));
  kind_->setCurrentIndex(recipe.kind ? static_cast<int>(*recipe.kind) + 1 : 0);
  flaws_->setChoice(recipe.flaws);
}

void FramePanel::showFindings() {
  const Recipe* resolved = session_.runs().resolved();
  const Decision* width = findDecision(session_.runs().decisions(), "star_width");
  starWidth_->setChosen(
      resolved != nullptr ? resolved->starWidth.value_or(0) : std::optional<double>(),
      width != nullptr ? toQString(width->reason.text) : QString());
  const Decision* kind = findDecision(session_.runs().decisions(), "kind");
  kind_->setItemText(0, kind != nullptr ? tr("Auto: %1").arg(toQString(kind->value)) : tr("Auto"));
  const Run* run = session_.runs().selected();
  if (run == nullptr || !run->result)
    return found_->setText(tr("The frame is inspected by each run."));
  QStringList lines;
  for (const Flaw& flaw : run->result->report.flaws) lines << inWindowTerms(toQString(flaw.text));
  if (lines.isEmpty())
    lines << (run->settings.recipe.flaws.name() == "ignore" ? tr("Nothing was looked for.")
                                                            : tr("No flaw."));
  if (const std::string stars = describe(run->result->report.stars); !stars.empty())
    lines << toQString(stars);
  found_->setText(lines.join("\n\n"));
}

}  // namespace proxlens::ui
