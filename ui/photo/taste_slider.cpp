#include "ui/photo/taste_slider.h"

#include <QGridLayout>
#include <QLabel>
#include <QSlider>
#include <cmath>

#include "core/base/rounding.h"
#include "core/psf/catalogue.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

constexpr int stepsPerDoubling = 4;
constexpr int doublings = 3;

}  // namespace

TasteSlider::TasteSlider(Session& session, Spec spec)
    : session_(session),
      spec_(std::move(spec)),
      slider_(makeSlider(spec_.name, tr("From %1 to %2").arg(spec_.less, spec_.more))) {
  slider_->setRange(-doublings * stepsPerDoubling, doublings * stepsPerDoubling);
  slider_->setPageStep(stepsPerDoubling);
  auto* grid = new QGridLayout(this);
  grid->setContentsMargins({});
  grid->setVerticalSpacing(0);
  grid->addWidget(plainLabel(spec_.less), 0, 0, Qt::AlignLeft);
  grid->addWidget(plainLabel(spec_.more), 0, 1, Qt::AlignRight);
  grid->addWidget(slider_, 1, 0, 1, 2);
  connect(slider_, &QSlider::valueChanged, this, &TasteSlider::submit);
  connect(&session, &Session::settingsChanged, this, &TasteSlider::showSettings);
  connect(&session, &Session::runsChanged, this, &TasteSlider::showSettings);
  showSettings();
}

void TasteSlider::submit(int position) {
  Recipe recipe = session_.recipe();
  for (ChannelRecipe& channel : recipe.channels) {
    Choice& choice = channel.*spec_.member;
    if (choice.name() == "auto") choice = spec_.entry;
    if (!choice.has(spec_.key)) continue;
    choice.set(spec_.key,
               roundedToDigits(spec_.usual * std::exp2(1.0 * position / stepsPerDoubling), 3));
  }
  session_.setRecipe(recipe, spec_.name);
}

void TasteSlider::showSettings() {
  const ChannelRecipe& channel = session_.recipe().channels[0];
  const Choice& choice = channel.*spec_.member;
  const Recipe* resolved = session_.runs().resolved();
  const bool byHand = choice.name() != "auto" && !choice.has(spec_.key);
  const bool untouched = resolved != nullptr && isNoBlur(resolved->channels[0].psf);
  setEnabled(!byHand && !untouched);
  setToolTip(plainToolTip(byHand      ? tr("This is set by hand, under Settings.")
                          : untouched ? tr("No blur is being undone.")
                                      : spec_.help));
  const double value =
      choice.has(spec_.key) ? choice.number(spec_.key).value_or(spec_.usual) : spec_.usual;
  const QSignalBlocker quiet(slider_);
  slider_->setValue(qRound(stepsPerDoubling * std::log2(std::max(value / spec_.usual, 1e-3))));
}

}  // namespace proxlens::ui
