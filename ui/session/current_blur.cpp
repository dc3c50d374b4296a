#include "ui/session/current_blur.h"

#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/restore/choose/choose.h"
#include "ui/session/first_settings.h"

namespace proxlens::ui {

CurrentBlur::CurrentBlur(SessionSignals& announce, Notices& notices, const Editor& editor)
    : announce_(announce), editor_(editor), maker_([this, &notices](const QString& message) {
        show({});
        notices.add(Cause::settings, message);
      }) {}

std::optional<ChosenBlur> CurrentBlur::known(const SharedImage& data, const Recipe& recipe) const {
  return estimate_ ? estimate_->answer(data, recipe) : std::nullopt;
}

std::optional<ChosenBlur> CurrentBlur::known() const {
  return known(editor_.subject().data, editor_.settings().recipe);
}

void CurrentBlur::reset(std::optional<BlurEstimate> estimate) {
  estimate_ = std::move(estimate);
  psf_ = {};
  follow();
}

void CurrentBlur::follow() {
  const Recipe& recipe = editor_.settings().recipe;
  const std::vector<Choice> psfs = psfsOf(recipe);
  const auto basis = [](const Recipe& one) {
    return std::tuple(psfsOf(one), one.psfGrid, mayVary(one), one.region, one.flaws,
                      one.arrangement, isLeftOpen(one));
  };
  if (!editor_.document() || (!psf_.empty() && basis(recipe) == basis(madeFor_))) return;
  madeFor_ = recipe;
  maker_.cancel();
  if (estimated(psfs) || lacksFile(psfs)) return show(known().value_or(ChosenBlur{}).psf);

  Subject subject = editor_.subject();
  if (!subject.data) subject.data = subject.document->image;
  maker_.start([this, subject, recipe](const std::stop_token& stop) {
    Observer quiet;
    const Blur made = chooseBlur(subject.inputs(recipe), recipe, quiet, stop).psf;
    return [this, made] { show(made); };
  });
}

void CurrentBlur::showThatOf(const Run& run) {
  if (!run.psf.empty() && sameBlur(run.settings.recipe, editor_.settings().recipe)) show(run.psf);
}

void CurrentBlur::remember(const Run& run, const ChosenBlur& chosen) {
  const Recipe& asked = run.settings.recipe;
  const Image& data = *run.subject.data;
  // A blur that follows one whose result failed its checks takes the place of that one.
  const std::optional<ChosenBlur> earlier = known(run.subject.data, asked);
  if (!estimated(psfsOf(asked)) || (earlier && earlier->psf == chosen.psf)) return;
  const bool oneForAll = data.colour || data.channels() == 1;
  estimate_ = BlurEstimate{run.subject.data,
                           asked,
                           chosen.recipe,
                           chosen.psf,
                           oneForAll ? run.verdict : nullptr,
                           chosen.report.decisions,
                           chosen.report.stars};
}

void CurrentBlur::show(Blur psf) {
  psf_ = std::move(psf);
  emit announce_.psfChanged();
}

}  // namespace proxlens::ui
