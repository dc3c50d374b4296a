#include "ui/panels/seeing_slider.h"

#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "ui/session/session.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

Parameter seeingWidth() {
  Parameter width = *choiceOf(seeingPsf).entry().find("fwhm");
  width.key = "seeingWidth";
  width.label = SeeingSlider::tr("Seeing").toStdString();
  width.help = SeeingSlider::tr(
                   "The width of the blur that is undone. More is sharper, until the "
                   "limb gets a bright rim or a dark ring.")
                   .toStdString();
  return width;
}

}  // namespace

SeeingSlider::SeeingSlider(Session& session, QWidget* parent)
    : ParameterField(seeingWidth(), parent), session_(session) {
  connect(this, &ParameterField::edited, this, &SeeingSlider::submit);
  connect(&session, &Session::documentChanged, this, [this] { wasFitted_ = false; });
  connect(&session, &Session::settingsChanged, this, &SeeingSlider::showSettings);
  connect(&session, &Session::runsChanged, this, &SeeingSlider::showSettings);
  showSettings();
}

void SeeingSlider::submit() {
  Recipe recipe = session_.recipe();
  const Recipe* resolved = session_.runs().resolved();
  for (std::size_t i = 0; i < recipe.channels.size(); ++i) {
    Choice& psf = recipe.channels[i].psf;
    if (isAutomatic(psf)) psf = choiceOf(seeingPsf);
    if (!is(psf, seeingPsf)) continue;
    // The fitted wings are kept, so that nothing is fitted again while the slider moves.
    if (resolved != nullptr && is(resolved->channel(i).psf, seeingPsf) && !psf.number("beta"))
      psf.set("beta", resolved->channel(i).psf.text("beta"));
    psf.set("fwhm", text());
  }
  recipe.psfGrid.clear();
  session_.setRecipe(recipe, objectName());
}

void SeeingSlider::showSettings() {
  const Choice& psf = session_.recipe().channels[0].psf;
  const Recipe* resolved = session_.runs().resolved();
  if (resolved != nullptr) wasFitted_ = is(resolved->channels[0].psf, seeingPsf);
  const bool named = is(psf, seeingPsf);
  setHidden(!named && !(isAutomatic(psf) && wasFitted_));
  setText(named ? psf.text("fwhm") : "auto");
  const Decision* decision = findDecision(session_.runs().decisions(), "psf.fwhm");
  setChosen(
      resolved != nullptr && wasFitted_ ? resolved->channels[0].psf.number("fwhm") : std::nullopt,
      decision != nullptr ? toQString(decision->reason.text) : QString());
}

}  // namespace proxlens::ui
