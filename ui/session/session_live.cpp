#include "core/job/photograph.h"
#include "core/psf/catalogue.h"
#include "ui/session/first_settings.h"
#include "ui/session/session_private.h"

namespace proxlens::ui {

// A change under Live: one sketch after another while the changes keep coming, and then the run.
void Session::Private::goLive() {
  if (lacksFile(psfsOf(settings.recipe))) return;
  liveWanted = true;
  lull.stop();
  orders.clear();
  dropAwaiting();
  if (active != nullptr) std::exchange(active, nullptr)->stop();
  if (subject.data && (!sketcher.busy() || refining)) sketch(false);
  emit session.stateChanged();
}

void Session::Private::sketch(bool refined) {
  liveWanted = false;
  sketcher.cancel();
  const std::optional<KnownBlur> known = knownBlur();
  const bool psfUnknown = estimated(psfsOf(settings.recipe)) && !known;
  // A region is solved about as quickly as it would be sketched.
  if (psfUnknown || settings.recipe.region || !wishes.viewportFits(subject.data->shape())) {
    sketched = {};
    return order({.draft = true});
  }
  const Run* shown = session.selectedRun();
  SketchRequest request{.subject = subject,
                        .recipe = known ? known->recipe : settings.recipe,
                        .psf = known ? known->psf : nullptr,
                        .chosen = chosen,
                        .viewport = wishes.viewport,
                        .stride = wishes.stride,
                        .warm = sketched.empty() && shown ? Picture(shown->image()) : sketched,
                        .base = sketchBase,
                        .pass = refined ? SketchPass::refined : SketchPass::quick};
  sketcher.start([this, request = std::move(request)](const std::stop_token& stop) {
    return [this, refined = request.pass == SketchPass::refined, data = request.subject.data,
            made = makeSketch(request, stop)] {
      sketched = made.picture;
      if (data == subject.data) sketchBase = made.base;
      if (made.chosen) chosen = made.chosen;
      session.setCursor({});
      emit session.pictureChanged();
      if (liveWanted) return goLive();
      if (refined || sketched.empty()) return order({.draft = true});
      sketchComplete = made.complete;
      lull.start();
    };
  });
  refining = refined;
}

void Session::Private::sketchFirstAnswer() {
  const Run& run = *activeRun();
  const Recipe& asked = run.settings.recipe;
  if (!run.psf || asked.region || !needsRivals(asked.channels[0].psf) ||
      !wishes.viewportFits(run.subject.data->shape())) {
    return;
  }
  const SketchRequest request{
      .subject = run.subject,
      .recipe = withCandidate(asked, {.psf = parsePsf("blind")}, *run.subject.data),
      .psf = run.psf,
      .viewport = wishes.viewport,
      .stride = wishes.stride,
      .pass = SketchPass::firstAnswer};
  firstAnswer.start([this, request, number = run.number](const std::stop_token& stop) {
    return [this, number, made = makeSketch(request, stop)] {
      if (active == nullptr || active->run() != number || !previews.empty()) return;
      sketched = made.picture;
      emit session.pictureChanged();
    };
  });
}

void Session::Private::afterLull() {
  if (sketchComplete || !subject.data) return order({.draft = true});
  sketch(true);
}

// Nothing is said: the run that follows finds any real fault again, and reports it.
void Session::Private::afterSketchFailed() {
  if (liveWanted) return goLive();
  order({.draft = true});
}

bool Session::live() const {
  return private_->live;
}

void Session::setLive(bool on) {
  if (std::exchange(private_->live, on) == on) return;
  const Run* shown = selectedRun();
  if (on && document() && state() == State::idle && !(shown && shown->settings == settings())) {
    private_->goLive();
  }
  emit stateChanged();
}

void Session::restoreIfLive() {
  if (live() && document()) private_->goLive();
}

}  // namespace proxlens::ui
