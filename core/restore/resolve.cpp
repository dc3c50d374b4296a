#include "core/restore/resolve.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/advice.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "core/estimate/flaws/crowding.h"
#include "core/estimate/noise/noise.h"
#include "core/estimate/weight/prior_choice.h"
#include "core/model/catalogue.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/restore/inspection.h"
#include "core/restore/measurements.h"
#include "core/restore/photograph.h"
#include "core/restore/prior_for_photographs.h"
#include "core/restore/region.h"
#include "core/restore/star_width.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

std::optional<double> given(const Choice& choice, std::string_view key) {
  return choice.has(key) ? choice.number(key) : std::nullopt;
}

// `which` is the part's channel, where each has settings of its own.
void resolveNoise(Resolved& resolved, const Inputs& inputs, const Measurements& measurements,
                  const Part& part, std::optional<Index> which) {
  const Recipe& recipe = resolved.recipe;
  ChannelRecipe& channel = resolved.recipe.channels[part.channel];
  if (!hasAuto(channel.noise)) return;
  const Choice narrowed = noiseToFit(recipe, channel);
  const Image& image = measurements.image();
  NoiseContext context{.lossy = image.metadata.lossy, .linearLight = recipe.linearLight};
  // A tone curve leaves about the same noise at all levels, so a photograph's is measured as
  // stored.
  const bool stored = toNoise(narrowed).offers(Capability::roughPsf);
  if (stored) context.curve = LightCurve(image);
  // Demosaicing, like compression, leaves little of the noise in the finest detail.
  if (stored && image.metadata.development) context.lossy = context.raw = true;
  const Values values =
      stored ? storedValues(inputs, recipe).unsaturated(part) : measurements.unsaturated(part);
  const bool crowded = switchFor(recipe, "crowding") == "yes" &&
                       (narrowed.name() == "auto" || narrowed == automaticGaussian());
  const auto [noise, reason] =
      crowded ? Reasoned<Noise>{{.sigma = noiseBetweenStars(*values)},
                                {"between-stars",
                                 "It was measured in the darkest pixels between the stars."}}
              : estimateNoise(*values, narrowed, context);
  const Choice became = toChoice(noise);
  resolved.report.decide("noise", which, channel.noise, became, reason);
  if (narrowed != channel.noise) {
    resolved.report.decide(
        {"noise", which, became.name(), {"method", "The method takes no other kind of noise."}});
  }
  channel.noise = became;
}

// Returns whether the trials met pixels that the model cannot explain.
bool resolvePrior(Resolved& resolved, const Measurements& measurements, const Part& part,
                  std::optional<Index> which, const PriorSampler& sampler,
                  const Progress& progress) {
  Recipe& recipe = resolved.recipe;
  ChannelRecipe& channel = recipe.channels[part.channel];
  if (!hasAuto(channel.prior)) return false;

  const Model model = measurements.model(recipe, part);
  const bool open = channel.prior.name() == "auto";
  const auto against =
      open ? againstTrainedPrior(recipe, channel, model, measurements.image()) : std::nullopt;
  const Blur psf = blurOf(resolved.psf, part);
  const auto sample = [&](bool whole) {
    progress.report(0);
    return sampler ? sampler(part, psf.shape(), model)
           : whole ? PriorSample{*measurements.of(part), model}
                   : samplePicture(*measurements.of(part), psf.shape(), model);
  };
  if (open ? !against : model.prior.inRounds()) {
    const ResidualTraits residual = needsTrials(channel.prior, model.noise)
                                        ? examineResidual(sample(false), psf, progress)
                                        : ResidualTraits{};
    settleTrainedPrior(channel, which, model.noise, residual, measurements, part, resolved.report);
    return residual.misfits;
  }

  const PriorRequest request{
      .kinds = priorsToTry(recipe, channel, model.noise),
      .weight = given(channel.prior, "weight"),
      .delta = given(channel.prior, "delta"),
      .discrepancy = channel.prior.has("weight") && channel.prior.text("weight") == "discrepancy",
      .discrepancyTarget = given(channel.prior, "eta").value_or(1),
      .lossy = measurements.image().metadata.lossy,
      .crowded = switchFor(recipe, "crowding") == "yes"};
  const Reason forMethod{"method", "It is the first of the usual priors that suits the method."};
  if (const Prior first{request.kinds.front()}; first.absent()) {
    resolved.report.decide("prior", which, channel.prior, toChoice(first), forMethod);
    channel.prior = toChoice(first);
    return false;
  }
  // The discrepancy principle speaks of the whole picture, so it gets that where it fits.
  PriorChoice choice = choosePrior(sample(request.discrepancy), psf, request, progress);
  if (const double smoothness = given(channel.prior, "smoothness").value_or(1); smoothness != 1) {
    choice.prior.weight *= smoothness;
    choice.forWeight.text +=
        " It was then multiplied by the smoothness, " + formatNumber(smoothness) + '.';
  }
  const Choice became = toChoice(choice.prior);
  Reason forKind = request.kinds.size() > 1 ? choice.forKind : forMethod;
  if (against && isPhotograph(measurements.image()))
    forKind.text += " The learned prior was not taken, since " + *against + '.';
  resolved.report.decide("prior", which, channel.prior, became, forKind,
                         {{"weight", choice.forWeight}, {"delta", choice.forDelta}});
  resolved.report.warn(choice.warnings);
  channel.prior = became;
  return choice.misfits;
}

// In a photograph, lamps and captions would ring. The noise for a rough PSF lets go of them, so the
// channel starts again with that, where it is `open` to it.
bool forgiveMisfits(Resolved& resolved, ChannelRecipe open, const Recipe& asked,
                    const Image& image) {
  const NoiseKind* forgiving = noiseOffering(Capability::roughPsf);
  if (open.noise.name() != "auto" || !isPhotograph(image) || image.shape().depth > 1 ||
      isSkyFrame(image) || !takesNoise(resolved.recipe, open, forgiving))
    return false;
  open.noise = Choice(noiseCatalogue().at(forgiving->entry.name));
  std::erase_if(resolved.report.decisions, [&](const Decision& decision) {
    return decision.setting.starts_with("noise") || decision.setting.starts_with("prior") ||
           decision.reason.rule == "lossy-clipping";
  });
  if (findDecision(resolved.report.decisions, "saturation") == nullptr)
    resolved.recipe.saturation = asked.saturation;
  resolved.report.decide({"noise",
                          {},
                          open.noise.name(),
                          {"misfits",
                           "Some pixels, such as the edges of lamps, fit no picture under this "
                           "blur. This model keeps them from ringing."}});
  resolved.recipe.channels[0] = std::move(open);
  return true;
}

// One method serves every channel.
Reasoned<Choice> methodFor(const std::vector<Model>& models) {
  const auto suitsAll = [&](const Choice& method) {
    return std::ranges::none_of(
        models, [&](const Model& model) { return unsuitable(method, model).has_value(); });
  };
  for (const Model& model : models) {
    if (auto method = automaticMethod(model); suitsAll(method.value)) return method;
  }
  return {Choice(methodCatalogue().at("fista")),
          {"mixed-models", "The channels have different models, and this method takes them all."}};
}

void resolveMethod(Resolved& resolved, const std::vector<Model>& models) {
  Recipe& recipe = resolved.recipe;
  if (recipe.method.name() == "auto") {
    const auto [method, reason] = methodFor(models);
    resolved.report.decide(
        "method", {}, recipe.method, method, reason,
        {{"inner",
          {"short-iterations",
           "The limit keeps each iteration short, and is high enough for inertia."}}});
    recipe.method = method;
  }
  Reasoned<int> longest{};
  for (const Model& model : models) {
    requireSuitable(recipe.method, model);
    Reasoned<int> limit = defaultIterations(model, toMethod(recipe.method));
    if (limit.value > longest.value) longest = std::move(limit);
  }
  if (recipe.iterations) return;
  recipe.iterations = longest.value;
  resolved.report.decide({"iterations", {}, std::to_string(longest.value), longest.reason});
}

}  // namespace

void resolveTolerance(Resolved& resolved, Index values) {
  if (resolved.recipe.tolerance) return;
  const bool inRounds = std::ranges::all_of(resolved.recipe.channels, [](const auto& channel) {
    return toPrior(channel.prior).inRounds();
  });
  const Method method = toMethod(resolved.recipe.method);
  const auto [tolerance, reason] =
      inRounds ? toleranceOfRounds(method, values) : defaultTolerance(method, values);
  resolved.recipe.tolerance = tolerance;
  resolved.report.decide({"tolerance", {}, formatNumber(tolerance), reason});
}

Resolved withRegionOf(const Recipe& asked, Resolved resolved) {
  resolved.recipe.region = asked.region;
  resolved.recipe.cropped = asked.cropped;
  const Region region = asked.region.value_or(Region{});
  resolved.psf = resolved.psf.within({-region.x, -region.y});
  for (Marks* marks : {&resolved.report.marks.missing, &resolved.report.marks.outliers}) {
    for (Span& span : *marks) {
      span.x += region.x;
      span.y += region.y;
    }
  }
  for (UsedStar& star : resolved.report.stars) {
    star.centre[0] += static_cast<double>(region.x);
    star.centre[1] += static_cast<double>(region.y);
  }
  return resolved;
}

void checkRecipe(const Recipe& recipe) {
  if (recipe.cropped && !recipe.region) {
    throw InputError("There is no region to crop to. " +
                     advice("Give one with --region X,Y,W,H.", "Press Only a part, and drag one."));
  }
  if (recipe.method.name() != "auto") toMethod(recipe.method);
  if (const auto model = unsuitedModel(recipe)) requireSuitable(recipe.method, *model);
}

Resolved resolve(const Inputs& given, const Recipe& recipe, Observer& observer,
                 const std::stop_token& stop, const PriorSampler& sampler) {
  checkRecipe(recipe);
  Inputs inputs = given;
  if (recipe.region) {
    const CutInputs cut(inputs, recipe, *recipe.region);
    return withRegionOf(recipe, resolve(cut.inputs(), withoutRegion(recipe), observer, stop));
  }
  FlawMap borders = findBorders(inputs, recipe);
  const FlawMap none;
  inputs.flaws = handles(recipe, "missing") ? &borders : &none;
  Resolved resolved = resolvePsf(inputs, recipe, observer, stop);
  inspect(resolved, inputs, recipe, std::move(borders));
  inputs.flaws = &resolved.report.marks;
  resolveStarWidth(resolved, recipe, *inputs.data);
  const Measurements measurements(inputs, resolved.recipe);
  const Image& image = measurements.image();
  std::vector<ChannelRecipe>& channels = resolved.recipe.channels;
  channels.resize(image.channels(), ChannelRecipe(channels[0]));

  const std::vector<Part> parts = partsOf(image);
  const Index groups = image.colour ? 1 : image.channels();
  std::vector<Model> models;
  for (Index group = 0; group < groups; ++group) {
    const auto report = [&](double done) {
      observer.preparing("Choosing the weight", (group + done) / groups);
    };
    const Part part = measurements.informativePart(group);
    const auto which = groups > 1 ? std::optional(group) : std::nullopt;
    const ChannelRecipe open = channels[group];
    const Progress progress{.advanced = report, .stop = stop};
    resolveNoise(resolved, inputs, measurements, part, which);
    const bool misfits = resolvePrior(resolved, measurements, part, which, sampler, progress);
    if (misfits && groups == 1 && forgiveMisfits(resolved, open, recipe, image)) {
      resolveNoise(resolved, inputs, Measurements(inputs, resolved.recipe), part, which);
      resolvePrior(resolved, Measurements(inputs, resolved.recipe), part, which, sampler, progress);
    }
    const Model& model = models.emplace_back(measurements.model(resolved.recipe, part));
    if (model.constraint.kind != toConstraint(recipe.constraint).kind &&
        model.constraint.highestSky > 0) {
      resolved.report.decide({"constraint",
                              which,
                              toChoice(model.constraint).name(),
                              {"stars",
                               "Under the PSF's sky=yes no pixel may fall below the sky around it, "
                               "so stars get no dark rings."}});
    }
  }
  for (Index colour = groups; colour < image.channels(); ++colour) {
    const ChannelRecipe& asked = recipe.channel(colour);
    if (asked.noise != recipe.channels[0].noise || asked.prior != recipe.channels[0].prior) {
      throw InputError(
          "Red, green and blue are restored together, so they share one noise and one prior. Give "
          "each once.");
    }
    channels[colour].noise = channels[0].noise;
    channels[colour].prior = channels[0].prior;
  }
  mergeEqualChannels(resolved.recipe);
  resolveMethod(resolved, models);
  resolveTolerance(resolved, image.shape().voxels() * parts[0].count);
  return resolved;
}

}  // namespace proxlens
