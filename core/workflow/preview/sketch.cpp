#include "core/workflow/preview/sketch.h"

#include <cmath>

#include "core/array/vector_math.h"
#include "core/blind/fusion/fusion.h"
#include "core/model/catalogue.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/learned.h"
#include "core/operators/resampling.h"
#include "core/recipe/autos.h"
#include "core/restore/solve.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

struct Budget {
  double values;   // That it solves for.
  double seconds;  // The solver's, under a prior with one objective.
  int rounds;      // Under the learned prior, whose time these two limit.
  int iterations;
};

Budget budgetOf(SketchPass pass) {
  switch (pass) {
    case SketchPass::quick: return {300e3, 0.01, 2, 10};
    case SketchPass::firstAnswer: return {300e3, 0.15, 2, 20};
    case SketchPass::refined: return {2e6, 0.5, 3, 30};
    case SketchPass::visible: break;
  }
  return {7e6, 1.5, 4, 50};
}

// How many blocks of this many pixels cover a length.
Index cells(Index length, Index bin) {
  return (length + bin - 1) / bin;
}

// base + correction, the correction being `factor` times coarser and interpolated.
Array<float> corrected(const Array<double>& base, const Array<double>& correction, int factor) {
  const auto along = [&](int axis) {
    return tentFilter(placesAtScale(base.shape().extent(axis), factor),
                      correction.shape().extent(axis), Beyond::nothing);
  };
  Array<float> sum = filtered<float>(Array<float>(correction), {along(0), along(1)});
  for (Index i = 0; i < sum.size(); ++i) sum[i] = static_cast<float>(base[i] + sum[i]);
  return sum;
}

// Without what belongs to the picture's own pixels, and with the time of one pass.
Recipe forSketch(Recipe recipe, SketchPass pass) {
  recipe.arrangement.mosaic = "none";  // The data has been arranged already.
  recipe.mask.clear();
  recipe.selection.clear();
  recipe.origin = {};
  recipe.stopAt.reset();
  recipe.start = "data";
  recipe.ignoreSaturated = false;
  recipe.precision = Precision::float32;
  recipe.seconds = budgetOf(pass).seconds;
  return recipe;
}

// The network expects the noise of single pixels, and a block has less.
void shortenRounds(Recipe& recipe, const Budget& budget, int bin) {
  for (ChannelRecipe& channel : recipe.channels) {
    if (!toPrior(channel.prior).inRounds()) continue;
    Choice& prior = channel.prior;
    prior.set("rounds", std::min(roundsOf(prior), budget.rounds));
    prior.set("weight",
              std::max(toPrior(prior).weight / bin, prior.entry().find("weight")->minimum));
    recipe.iterations = std::min(*recipe.iterations, budget.iterations);
    recipe.seconds = 0;
  }
}

// One step of the Wiener filter shows a new PSF better than twenty iterations would. Its weight
// assumes that neighbouring pixels differ by about a twentieth of the range.
Array<double> wienerFiltered(const Inputs& inputs, Plan plan, int bin) {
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
  recipe.fusion = Fusion::none;
  recipe.strength = 1;
  Observer quiet;
  return solve(inputs, plan, quiet).image.pixels;
}

}  // namespace

template <class T>
Array<double> binned(const Array<T>& values, const Region& region, Index bin) {
  AxisFilter twoRows(cells(region.height, bin));
  for (Index y = 0; y < std::ssize(twoRows); ++y) {
    for (const Index offset : {bin / 4, bin - 1 - bin / 4})
      twoRows[y].push_back({region.y + std::min(y * bin + offset, region.height - 1), 0.5});
  }
  return filtered<double>(values, {boxFilter(region.x, region.width, bin), std::move(twoRows)});
}

template Array<double> binned(const Array<float>&, const Region&, Index);
template Array<double> binned(const Array<double>&, const Region&, Index);

Sketch makeSketch(const SketchRequest& request, const std::stop_token& stop) {
  const Image& data = *request.inputs.data;
  const Region& region = request.viewport;
  const double values = static_cast<double>(cells(region.width, request.stride) *
                                            cells(region.height, request.stride) * region.depth *
                                            data.shape().channels);
  const Budget budget = budgetOf(request.pass);
  const int factor = std::max(static_cast<int>(std::ceil(std::sqrt(values / budget.values))),
                              request.recipe.binning / request.stride);
  if (data.shape().depth > 1 && factor > 1) return {};
  const int bin = request.stride * factor;

  Sketch sketch{.base = request.base, .complete = bin == 1 && region == wholeRegion(data.shape())};
  if (!sketch.base)
    sketch.base =
        std::make_shared<const Array<double>>(binned(data.pixels, region, request.stride));
  const Array<double>& base = *sketch.base;
  if (auto last = request.lastStrength > 0 && request.chosen ? request.lastPicture(request.stride)
                                                             : std::nullopt) {
    interpolate(base, *last, request.recipe.strength / request.lastStrength, *last);
    return {Array<float>(*last), sketch.base, Chosen{request.recipe, request.chosen->resolved},
            true};
  }
  const Image coarse{.pixels = binned(base, wholeRegion(base.shape()), factor),
                     .timePoints = data.timePoints,
                     .colour = data.colour,
                     .type = data.type,
                     .metadata = data.metadata};

  Observer quiet;
  ChosenBlur blur = chooseBlur(request.inputs, request.recipe, quiet);
  Plan whole{carriedOver(request.recipe, request.chosen), blur.psf};
  // A small part may not look like the photograph that it is from, so the last run decides.
  if (request.chosen && whole.recipe.fusion == Fusion::automatic &&
      sameBlur(request.chosen->asked, request.recipe) && wantsFusion(whole.recipe))
    whole.recipe.fusion = request.chosen->resolved.fusion;
  Plan plan = whole.within(region, data.shape()).binned(bin);
  if (!sketch.complete) plan.recipe.boundary = toChoice(Boundary::open);
  blur.psf = plan.psf;
  Inputs inputs{.data = &coarse, .blur = &blur};
  if (std::min(coarse.shape().width, coarse.shape().height) < leastFusedSide)
    plan.recipe.fusion = Fusion::none;
  plan = guessPlan(inputs, forSketch(plan.recipe, request.pass));
  sketch.chosen = Chosen{request.recipe, onWiderPixels(plan.recipe, 1.0 / bin)};
  shortenRounds(plan.recipe, budget, bin);
  const Recipe& recipe = plan.recipe;

  // Without a prior, or with a set number of iterations, a warm start would show a later iterate.
  const bool converges = !toPrior(recipe.channels[0].prior).absent() && !request.recipe.iterations;
  const bool blurStays = request.chosen && sameBlur(request.chosen->asked, request.recipe);
  std::optional<Array<double>> start =
      converges && blurStays && request.lastPicture ? request.lastPicture(bin) : std::nullopt;
  // The filter would make a rough kernel ring, and knows only one.
  const bool fresh = converges && !start && !toPrior(recipe.channels[0].prior).inRounds() &&
                     !blur.psf.varies() &&
                     !toNoise(recipe.channels[0].noise).offers(Capability::roughPsf);
  if (fresh) start = wienerFiltered(inputs, plan, bin);
  // On all but a small picture, the Wiener filter uses up the quick pass's time, so show it as is.
  inputs.start = start ? &*start : nullptr;
  Array<double> change =
      fresh && request.pass == SketchPass::quick && coarse.pixels.size() > budget.values / 3
          ? *std::move(start)
          : solve(inputs, plan, quiet, stop).image.pixels;
  if (stop.stop_requested()) return {};

  // Only the change is taken from the coarse solve, so the picture loses none of its detail.
  for (Index i = 0; i < change.size(); ++i) change[i] -= coarse.pixels[i];
  sketch.pixels = corrected(base, change, factor);
  return sketch;
}

}  // namespace proxlens
