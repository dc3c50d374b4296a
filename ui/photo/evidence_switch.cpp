#include "ui/photo/evidence_switch.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QLabel>

#include "core/model/catalogue.h"
#include "core/recipe/autos.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

bool mayInvent(const Recipe& recipe) {
  const auto learned = [&](const ChannelRecipe& channel) {
    return mayBeLearned(recipe, channel) || toPrior(channel.prior).inRounds();
  };
  return recipe.fusion == Fusion::learned || std::ranges::any_of(recipe.channels, learned);
}

}  // namespace

EvidenceSwitch::EvidenceSwitch(Session& session)
    : session_(session),
      caution_(plainLabel(tr("Fine detail may be invented."), LabelRole::muted)),
      switch_(new QCheckBox(tr("Evidence: invent nothing"))) {
  caution_->setObjectName("invented");
  switch_->setObjectName("evidence");
  switch_->setToolTip(plainToolTip(
      tr("No network then draws detail. Use this for a number plate, a document or anything that "
         "is to be measured.")));
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addWidget(caution_);
  column->addWidget(switch_);
  connect(switch_, &QCheckBox::clicked, this, &EvidenceSwitch::submit);
  connect(&session, &Session::settingsChanged, this, &EvidenceSwitch::showSettings);
  connect(&session, &Session::runsChanged, this, &EvidenceSwitch::showSettings);
  showSettings();
}

void EvidenceSwitch::submit(bool evidence) {
  Recipe recipe = session_.recipe();
  for (ChannelRecipe& channel : recipe.channels) {
    const bool replaced = !evidence || toPrior(channel.prior).inRounds();
    if (replaced && channel.prior.name() != "auto")
      channel.prior = Choice(priorCatalogue().at("auto"));
    if (channel.prior.name() == "auto") channel.prior.set("learned", evidence ? "no" : "yes");
  }
  if (recipe.fuses()) recipe.fusion = evidence ? Fusion::linear : Fusion::learned;
  session_.setRecipe(recipe);
  showSettings();
}

void EvidenceSwitch::showSettings() {
  const Recipe& recipe = session_.recipe();
  const Recipe* resolved = session_.runs().resolved();
  switch_->setChecked(!mayInvent(recipe));
  // A method that is named rules the networks out by itself.
  switch_->setEnabled(mayInvent(recipe) || recipe.method.name() == "auto");
  caution_->setHidden(!mayInvent(resolved != nullptr ? *resolved : recipe));
}

}  // namespace proxlens::ui
