#include "ui/session/sketcher.h"

#include <utility>

#include "core/psf/catalogue.h"
#include "ui/session/first_settings.h"

namespace proxlens::ui {
namespace {

constexpr int restMilliseconds = 120;

// The viewport of a picture in blocks of `bin` pixels, where the picture has all of it.
std::optional<Array<double>> binnedViewport(const Picture& picture, const Shape& frame,
                                            const ViewRequest& view, int bin) {
  if (picture.empty() || picture.frame != frame || picture.storedShape().channels != frame.channels)
    return {};
  Region region = view.viewport;
  if (!picture.whole()) {
    if (picture.region != region || picture.stride != view.stride) return {};
    region = wholeRegion(picture.storedShape());
    bin /= picture.stride;
  }
  return picture.doubles ? binned(*picture.doubles, region, bin)
                         : binned(*picture.floats, region, bin);
}

}  // namespace

// A sketch that fails says nothing: the run that follows finds any real fault again.
Sketcher::Sketcher(const Editor& editor, RunList& runs, const CurrentBlur& blur, LiveView& view,
                   std::function<void()> rested)
    : editor_(editor),
      runs_(runs),
      blur_(blur),
      view_(view),
      rested_(std::move(rested)),
      background_([this](const QString&) { finished(SketchPass::quick, false, false); }),
      firstAnswer_([](const QString&) {}) {
  restTimer_.setSingleShot(true);
  restTimer_.setInterval(restMilliseconds);
  QObject::connect(&restTimer_, &QTimer::timeout, &restTimer_, [this] {
    if (complete_ || !editor_.subject().data) return conclude();
    start(SketchPass::refined);
  });
}

void Sketcher::settingsChanged() {
  if (state_ == State::quick || state_ == State::outdated) {
    state_ = State::outdated;
    return;
  }
  cancel();
  state_ = State::waitingForData;
  if (editor_.subject().data) start(SketchPass::quick);
}

void Sketcher::dataArrived() {
  if (state_ == State::waitingForData) start(SketchPass::quick);
}

void Sketcher::cancel() {
  state_ = State::idle;
  restTimer_.stop();
  background_.cancel();
  firstAnswer_.cancel();
}

void Sketcher::reset() {
  cancel();
  chosen_.reset();
  base_ = {};
}

void Sketcher::learnFrom(const Run& run) {
  chosen_ = Chosen{run.settings.recipe, *run.resolved};
}

Background::Work Sketcher::workFor(SketchRequest request, const Subject& subject,
                                   const std::optional<ChosenBlur>& blur,
                                   std::function<void(const Picture&, const Sketch&)> show) {
  return [request = std::move(request), subject, blur,
          show = std::move(show)](const std::stop_token& stop) mutable {
    request.inputs = subject.inputs(request.recipe);
    if (blur) request.inputs.blur = &*blur;
    Sketch sketch = makeSketch(request, stop);
    const Picture picture = partOf(*subject.data, std::exchange(sketch.pixels, {}),
                                   request.viewport, request.stride, 0);
    return [show, picture, sketch] { show(picture, sketch); };
  };
}

void Sketcher::start(SketchPass pass) {
  const Subject& subject = editor_.subject();
  const Recipe& recipe = editor_.settings().recipe;
  const ViewRequest view = view_.request();
  const std::optional<ChosenBlur> known = blur_.known();
  // A region is solved about as quickly as it would be sketched, and a sketch knows no selection.
  if ((estimated(psfsOf(recipe)) && !known) || recipe.region || !recipe.selection.empty() ||
      !view.viewportFits(subject.data->shape())) {
    view_.setSketch({});
    return conclude();
  }
  if (base_.data.lock() != subject.data || base_.viewport != view.viewport ||
      base_.stride != view.stride) {
    base_ = {subject.data, view.viewport, view.stride};
  }
  const Run* shown = runs_.selected();
  const Picture last =
      !view_.sketchShown() && shown != nullptr ? Picture(shown->image()) : view_.sketch();
  SketchRequest request{.inputs = Inputs(),
                        .recipe = recipe,
                        .chosen = chosen_,
                        .viewport = view.viewport,
                        .stride = view.stride,
                        .pass = pass,
                        .base = base_.values,
                        .lastPicture = [last, view, frame = subject.data->shape()](int bin) {
                          return binnedViewport(last, frame, view, bin);
                        }};
  state_ = pass == SketchPass::quick ? State::quick : State::refined;
  background_.start(workFor(std::move(request), subject, known,
                            [this, pass](const Picture& picture, const Sketch& sketch) {
                              base_.values = sketch.base;
                              if (sketch.chosen) chosen_ = sketch.chosen;
                              runs_.setCursor({});
                              view_.setSketch(picture);
                              finished(pass, !picture.empty(), sketch.complete);
                            }));
}

void Sketcher::finished(SketchPass pass, bool drawn, bool complete) {
  if (state_ == State::outdated) {
    state_ = State::idle;
    return settingsChanged();
  }
  if (pass == SketchPass::refined || !drawn) return conclude();
  complete_ = complete;
  state_ = State::resting;
  restTimer_.start();
}

void Sketcher::conclude() {
  state_ = State::idle;
  rested_();
}

void Sketcher::sketchFirstAnswer(const Run& run) {
  const Recipe& asked = run.settings.recipe;
  const ViewRequest view = view_.request();
  if (asked.region || !asked.selection.empty() || !isSearched(asked.channels[0].psf) ||
      !view.viewportFits(run.subject.data->shape()))
    return;
  const SketchRequest request{.inputs = Inputs(),
                              .recipe = asked,
                              .viewport = view.viewport,
                              .stride = view.stride,
                              .pass = SketchPass::firstAnswer};
  firstAnswer_.start(workFor(
      request, run.subject, blurOfCandidate({.psf = choiceOf(blindPsf), .blur = run.psf}, asked),
      [this, number = run.number](const Picture& picture, const Sketch&) {
        const Run* shown = runs_.selected();
        if (shown != nullptr && shown->number == number && !shown->result && !view_.hasIterate())
          view_.setSketch(picture);
      }));
}

}  // namespace proxlens::ui
