#include "ui/session/sketcher.h"

#include <utility>

#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/origin.h"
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

// Who presses Run means to watch the iterates, so only a draft counts.
bool isSlow(const Run& run) {
  return run.draft && run.subject.data->shape().size() > slowPicture;
}

// The strength of `last`, where that is all that differs; otherwise 0.
double soleDifferentStrength(Recipe last, const Recipe& next) {
  const double strength = std::exchange(last.strength, next.strength);
  return strength != next.strength && last == next ? strength : 0;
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
  if (view_.sketchShown() ? chosen_.has_value()
                          : shown != nullptr && shown->subject.data == subject.data)
    request.lastStrength = soleDifferentStrength(
        view_.sketchShown() ? chosen_->asked : shown->settings.recipe, recipe);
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

bool Sketcher::isOvertaken(const Run& run) {
  constexpr std::size_t leadInIterations = 40;
  constexpr int leadInRounds = 2;
  if (run.trace.empty() || !run.resolved) return false;
  const int round = run.trace.back().record.round;
  // Within a round the picture is full of noise, and the fusion comes only at the end.
  if (isSlow(run) && (round > 0 || run.resolved->fuses())) return false;
  return run.trace.size() > leadInIterations || round > leadInRounds;
}

void Sketcher::sketchAhead(const Run& run) {
  const Recipe& asked = run.settings.recipe;
  const ViewRequest view = view_.request();
  const Image& data = *run.subject.data;
  if (asked.region || !asked.selection.empty() || !view.viewportFits(data.shape()) ||
      isOvertaken(run))
    return;
  SketchRequest request{.inputs = Inputs(),
                        .recipe = asked,
                        .viewport = view.viewport,
                        .stride = view.stride,
                        .pass = SketchPass::firstAnswer};
  ChosenBlur blur;
  if (run.resolved) {
    if (!isSlow(run) || leavesAsItWas(*run.resolved)) return;
    const Index bin = std::max(run.resolved->binning, 1), step = std::max<Index>(view.stride, bin);
    const bool small = 3 * view.viewport.width * view.viewport.height * bin * bin <=
                       data.shape().width * data.shape().height * step * step;
    if (!small && view_.sketchShown()) return;
    request.recipe = *run.resolved;
    request.pass = small ? SketchPass::visible : SketchPass::refined;
    blur = {request.recipe, run.psf};
  } else if (!isSearched(asked.channels[0].psf) || run.verdict || blur_.known()) {
    return;
  } else if (isSlow(run) && data.colour && data.type == SampleType::uint8 && wantsFusion(asked)) {
    const bool invents =
        asked.fusion != Fusion::linear && (mayBeLearned(asked, asked.channels[0]) || asked.fuses());
    request.recipe.channels = {{choiceOf(noPsf), Recipe().channels[0].noise, toChoice(Prior{})}};
    request.recipe.fusion = invents ? Fusion::learned : Fusion::linear;
    request.recipe.iterations = 0;
    request.pass = SketchPass::refined;
    blur = {request.recipe, Array<double>(Shape{1}, 1)};
    if (view_.sketchShown() || (firstAnswer_.busy() && aheadOf_ == view.viewport)) return;
  } else {
    if (run.psf.empty()) return;
    blur = blurOfCandidate({.psf = choiceOf(blindPsf), .blur = run.psf}, asked);
  }
  aheadOf_ = view.viewport;
  firstAnswer_.start(workFor(std::move(request), run.subject, blur,
                             [this, number = run.number](const Picture& picture, const Sketch&) {
                               const Run* shown = runs_.selected();
                               if (shown == nullptr || shown->number != number || shown->result ||
                                   isOvertaken(*shown) || aheadOf_ != view_.request().viewport)
                                 return;
                               if (isSlow(*shown) || !view_.hasIterate()) view_.setSketch(picture);
                             }));
}

}  // namespace proxlens::ui
