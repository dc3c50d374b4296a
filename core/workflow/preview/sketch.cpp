#include "core/workflow/preview/sketch.h"

#include <cmath>

#include "core/model/catalogue.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/restore/choose/choose.h"
#include "core/restore/restore.h"
#include "core/solvers/catalogue.h"
#include "core/workflow/preview/binning.h"

namespace proxlens {
namespace {

// The values that each pass solves for, and the solver's time for it.
constexpr double firstValues = 300e3;
constexpr double refinedValues = 2e6;
constexpr double firstSeconds = 0.01;
constexpr double refinedSeconds = 0.5;
constexpr double answerSeconds = 0.15;

// Rescales the weight for pixels `widening` times as wide, whose differences are larger.
Choice rescaled(Choice choice, double widening, double factor = 1) {
  if (!choice.has("weight") || !choice.number("weight")) return choice;
  const Prior prior = toPrior(choice);
  const int power = prior.kind->derivativeOrder(prior) * prior.kind->degree;
  return choice.set("weight", factor * prior.weight / std::pow(widening, power));
}

double smoothnessOf(const Choice& prior) {
  return prior.name() == "auto" ? prior.number("smoothness").value_or(1) : 1;
}

// There is no time for a network, so the usual prior stands in for it at the same smoothness.
Recipe withoutNetwork(Recipe recipe) {
  for (ChannelRecipe& channel : recipe.channels) {
    if (!toPrior(channel.prior).inRounds()) continue;
    const double weight = channel.prior.number("weight").value_or(1);
    channel.prior = Choice(priorCatalogue().at("auto"));
    const Parameter* smoothness = channel.prior.entry().find("smoothness");
    channel.prior.set("smoothness", std::clamp(weight, smoothness->minimum, smoothness->maximum));
    recipe.iterations.reset();
    recipe.tolerance.reset();
  }
  return withoutLearnedAuto(std::move(recipe));
}

Recipe sketchRecipe(const SketchRequest& request, int bin) {
  const std::optional<Chosen>& chosen = request.chosen;
  Recipe recipe = withoutNetwork(request.recipe);
  if (recipe.starWidth) *recipe.starWidth /= bin;
  if (chosen && isLeftOpen(recipe)) {
    Recipe earlier = chosen->resolved;
    if (chosen->asked.starWidth || psfsOf(chosen->asked) != psfsOf(recipe))
      earlier.starWidth.reset();
    if (earlier.starWidth) *earlier.starWidth *= 1.0 * chosen->bin / bin;
    recipe = withRemediesOf(earlier, recipe);
  }
  recipe.arrangement.mosaic = "none";  // The data has been arranged already.
  for (std::size_t i = 0; i < recipe.channels.size(); ++i) {
    ChannelRecipe& channel = recipe.channels[i];
    channel.prior = rescaled(channel.prior, bin);
    // A weight means nothing under another noise model, and another method may need another prior.
    if (!chosen || chosen->asked.channels.size() != recipe.channels.size() ||
        chosen->asked.channel(i).noise.name() != channel.noise.name() ||
        (isSearched(channel.psf) && !sameBlur(chosen->asked, recipe))) {
      continue;
    }
    const ChannelRecipe& became = chosen->resolved.channel(i);
    channel.noise = settled(channel.noise, became.noise);
    const Choice asked = withoutNetwork(chosen->asked).channel(i).prior;
    if (toPrior(became.prior).inRounds() ||
        (channel.prior.name() == "auto" && asked.name() != "auto")) {
      continue;
    }
    const double smoother = smoothnessOf(channel.prior) / smoothnessOf(asked);
    channel.prior =
        settled(channel.prior, rescaled(became.prior, 1.0 * bin / chosen->bin, smoother));
  }
  recipe.mask.clear();
  recipe.origin = {};
  recipe.stopAt.reset();
  recipe.start = "data";
  recipe.ignoreSaturated = false;
  recipe.precision = Precision::float32;
  recipe.seconds = request.pass == SketchPass::quick     ? firstSeconds
                   : request.pass == SketchPass::refined ? refinedSeconds
                                                         : answerSeconds;
  return recipe;
}

// One step of the Wiener filter shows a new PSF better than twenty iterations would. Its weight
// assumes that neighbouring pixels differ by about a twentieth of the range.
Array<double> filtered(const Inputs& inputs, Plan plan, int bin) {
  Recipe& recipe = plan.recipe;
  const Range range = finiteRange(inputs.data->pixels);
  const double variance =
      varianceOf(toNoise(recipe.channels[0].noise))((range.low + range.high) / 2);
  const double weight = variance / bin / std::pow((range.high - range.low) / 20, 2);
  recipe.method = Choice(methodCatalogue().at("wiener"));
  recipe.constraint = Choice(constraintCatalogue().at("none"));
  for (ChannelRecipe& channel : recipe.channels) {
    channel.noise = toChoice(Noise{.sigma = 1});
    channel.prior = Recipe().channels[0].prior;
    channel.prior = toChoice(
        Prior{priorsToTry(recipe, channel, {}).front(), std::fmin(std::fmax(weight, 1e-3), 1)});
  }
  recipe.iterations = 1;
  Observer quiet;
  return solve(inputs, plan, quiet).image.pixels;
}

}  // namespace

Sketch makeSketch(const SketchRequest& request, const std::stop_token& stop) {
  const Image& data = *request.inputs.data;
  const Region& region = request.viewport;
  const double values = static_cast<double>(cells(region.width, request.stride) *
                                            cells(region.height, request.stride) * region.depth *
                                            data.shape().channels);
  const int factor = static_cast<int>(std::ceil(
      std::sqrt(values / (request.pass == SketchPass::refined ? refinedValues : firstValues))));
  if (data.shape().depth > 1 && factor > 1) return {};
  const int bin = request.stride * factor;

  Sketch sketch{.base = request.base, .complete = bin == 1 && region == wholeRegion(data.shape())};
  if (!sketch.base)
    sketch.base =
        std::make_shared<const Array<double>>(binned(data.pixels, region, request.stride));
  const Array<double>& base = *sketch.base;
  const Image coarse{.pixels = binned(base, wholeRegion(base.shape()), factor),
                     .timePoints = data.timePoints,
                     .colour = data.colour,
                     .type = data.type,
                     .metadata = data.metadata};

  Observer quiet;
  ChosenBlur blur = chooseBlur(request.inputs, request.recipe, quiet);
  blur.psf = blur.psf.within(region).binned(bin);
  Recipe guessed = sketchRecipe(request, bin);
  if (!sketch.complete) guessed.boundary = toChoice(Boundary::open);
  Inputs inputs{.data = &coarse, .blur = &blur};
  const Plan plan = guessPlan(inputs, guessed);
  const Recipe& recipe = plan.recipe;

  // Without a prior, or with a set number of iterations, a warm start would show a later iterate.
  const bool converges = !toPrior(recipe.channels[0].prior).absent() && !request.recipe.iterations;
  const bool blurStays = request.chosen && sameBlur(request.chosen->asked, request.recipe);
  std::optional<Array<double>> start =
      converges && blurStays && request.lastPicture ? request.lastPicture(bin) : std::nullopt;
  // The filter would make a rough kernel ring, and knows only one.
  const bool fresh = converges && !start && !blur.psf.varies() &&
                     !toNoise(recipe.channels[0].noise).offers(Capability::roughPsf);
  if (fresh) start = filtered(inputs, plan, bin);
  // On all but a small picture, the Wiener filter uses up the quick pass's time, so show it as is.
  inputs.start = start ? &*start : nullptr;
  Array<double> change =
      fresh && request.pass == SketchPass::quick && coarse.pixels.size() > firstValues / 3
          ? *std::move(start)
          : solve(inputs, plan, quiet, stop).image.pixels;
  if (stop.stop_requested()) return {};

  // Only the change is taken from the coarse solve, so the picture loses none of its detail.
  for (Index i = 0; i < change.size(); ++i) change[i] -= coarse.pixels[i];
  sketch.pixels = corrected(base, change, factor);
  sketch.chosen = Chosen{request.recipe, recipe, bin};
  return sketch;
}

}  // namespace proxlens
