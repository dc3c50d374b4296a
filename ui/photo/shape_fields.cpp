#include "ui/photo/shape_fields.h"

#include <QBoxLayout>
#include <QComboBox>

#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "ui/forms/parameter_field.h"
#include "ui/theme/controls.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {

ShapeFields::ShapeFields(Session& session, QWidget* parent)
    : QWidget(parent),
      session_(session),
      shape_(makeComboBox("blurShape", tr("The kind of blur"))) {
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins({});
  column->setSpacing(2);
  column->addWidget(shape_);
  shape_->setPlaceholderText(tr("Blur: set under Settings"));
  for (const Choice& psf : {choiceOf(automaticPsf), choiceOf(diskKind), choiceOf(motionKind)}) {
    shape_->addItem(tr("Blur: %1").arg(toQString(psf.entry().title)), toQString(psf.name()));
    for (const std::string& key : kindOf(psf).fitted) {
      Parameter parameter = *psf.entry().find(key);
      parameter.key = "photo-" + key;
      auto* field = new ParameterField(parameter, this);
      fields_.push_back({field, key});
      column->addWidget(field);
      connect(field, &ParameterField::edited, this, [this, field, key] {
        submit(shownPsf().set(key, field->text()), field->objectName());
      });
    }
  }
  connect(shape_, &QComboBox::activated, this, [this] {
    submit(Choice(psfCatalogue().at(shape_->currentData().toString().toStdString())), {});
  });
  connect(&session, &Session::settingsChanged, this, &ShapeFields::showSettings);
  connect(&session, &Session::runsChanged, this, &ShapeFields::showSettings);
  showSettings();
}

// A blur that is named here keeps the light and the fusion that `auto` took, so that only the size
// changes and sharp places stay safe.
void ShapeFields::submit(const Choice& psf, const QString& gesture) {
  Recipe recipe = session_.recipe();
  const Recipe* resolved = session_.runs().resolved();
  if (isAutomatic(psf)) {
    recipe.fusion = Fusion::automatic;
    recipe.linearLight = false;
  } else if (const SharedVerdict verdict = session_.blur().verdict();
             verdict && !verdict->map.empty() && wantsFusion(recipe)) {
    recipe.fusion = mayBeLearned(recipe, recipe.channels[0]) ? Fusion::learned : Fusion::linear;
    if (resolved != nullptr) recipe.linearLight = resolved->linearLight;
  }
  for (ChannelRecipe& channel : recipe.channels) channel.psf = psf;
  recipe.psfGrid.clear();
  session_.setRecipe(recipe, gesture);
}

// With the sizes that were fitted, so that nothing is fitted again while a slider moves.
Choice ShapeFields::shownPsf() const {
  const Choice& asked = session_.recipe().channels[0].psf;
  const Recipe* resolved = session_.runs().resolved();
  if (resolved == nullptr) return asked;
  Choice psf = isAutomatic(asked) ? Choice(resolved->channels[0].psf.entry()) : asked;
  for (const std::string& key : kindOf(psf).fitted) {
    if (!psf.number(key) && psf.name() == resolved->channels[0].psf.name())
      psf.set(key, resolved->channels[0].psf.text(key));
  }
  return psf;
}

void ShapeFields::showSettings() {
  const Choice& asked = session_.recipe().channels[0].psf;
  const Choice shown = shownPsf();
  setHidden(!session_.document() || kindOf(shown).ofInstrument);
  shape_->setCurrentIndex(shape_->findData(toQString(asked.name())));
  const bool shaped = shape_->findData(toQString(shown.name())) > 0;
  for (const auto& [field, key] : fields_) {
    field->setHidden(!shaped || !shown.has(key));
    if (field->isHidden()) continue;
    field->setText(asked.has(key) ? asked.text(key) : "auto");
    field->setChosen(shown.number(key));
  }
}

}  // namespace proxlens::ui
