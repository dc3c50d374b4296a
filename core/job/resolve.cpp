#include "core/job/resolve.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/estimate/noise.h"
#include "core/estimate/prior_choice.h"
#include "core/job/candidates.h"
#include "core/job/measurements.h"
#include "core/job/photograph.h"
#include "core/job/region.h"
#include "core/solvers/catalogue.h"
#include "core/terms/catalogue.h"

namespace proxlens {
namespace {

std::optional<double> given(const Choice& choice, std::string_view key) {
  return choice.has(key) ? choice.number(key) : std::nullopt;
}

bool hasPixels(const Array<double>& values) {
  return std::ranges::any_of(values, [](double value) { return std::isfinite(value); });
}

// Beyond this, squares of the values leave the range of a double, or the values that of a float.
void requireOrdinaryScale(const Range& range) {
  const double largest = range.magnitude();
  if (largest == 0 || (largest >= 1e-30 && largest <= 1e30)) return;
  throw InputError(fmt::format(
      "The picture's values reach {:.3g}, outside the range of 1e-30 to 1e30. Rescale it; if that "
      "value marks missing pixels, mask them or make them NaN.",
      largest == range.high ? range.high : range.low));
}

// A channel's autos are settled on its first time point that has anything to go by.
Part informativePart(const Measurements& measurements, const std::vector<Part>& parts,
                     Index channel) {
  std::optional<Part> flat;
  for (const Part& part : parts) {
    if (part.channel != channel) continue;
    const Values values = measurements.of(part);
    const Range range = finiteRange(*values);
    requireOrdinaryScale(range);
    if (range.high > range.low) return part;
    if (!flat && hasPixels(*values)) flat = part;
  }
  if (flat) return *flat;
  throw InputError(
      "No pixel is left to fit: all are missing or masked. A mask leaves out its nonzero pixels.");
}

void resolveChannel(Resolved& resolved, const Inputs& inputs, const Measurements& measurements,
                    const Part& part, const PriorSampler& sampler, const Progress& progress) {
  Recipe& recipe = resolved.recipe;
  ChannelRecipe& channel = recipe.channels[part.channel];
  const bool lossy = measurements.image().metadata.lossy;
  if (channel.noise.name() == "camera") {
    channel.noise = toChoice(cameraNoiseOf(inputs, recipe, part));
  } else if (leavesOpen(channel.noise)) {
    channel.noise = toChoice(
        estimateNoise(*measurements.unsaturated(part), noiseToFit(recipe, channel), lossy));
  }
  if (!leavesOpen(channel.prior)) return;

  const Model model = measurements.model(recipe, part);
  const PriorRequest request{
      .kinds = priorsToTry(recipe, channel, model.noise),
      .weight = given(channel.prior, "weight"),
      .delta = given(channel.prior, "delta"),
      .discrepancy = channel.prior.has("weight") && channel.prior.text("weight") == "discrepancy",
      .lossy = lossy};
  if (request.kinds == std::vector{PriorKind::none}) {
    channel.prior = toChoice(Prior{});
    return;
  }
  progress.report(0);
  const Values psf = kernelsOf(resolved.psf, part);
  // The discrepancy principle speaks of the whole picture, so it gets that where it fits.
  PriorSample sample = sampler ? sampler(part, psf->shape(), model)
                       : request.discrepancy
                           ? PriorSample{*measurements.of(part), model}
                           : samplePicture(*measurements.of(part), psf->shape(), model);
  PriorChoice choice = choosePrior(std::move(sample), *psf, request, progress);
  choice.prior.weight *= given(channel.prior, "smoothness").value_or(1);
  channel.prior = toChoice(choice.prior);
  addWarnings(resolved.warnings, choice.warnings);
}

// One method serves every channel.
Choice methodFor(const std::vector<Model>& models) {
  const auto suitsAll = [&](const Choice& method) {
    return std::ranges::none_of(
        models, [&](const Model& model) { return unsuitable(method, model).has_value(); });
  };
  for (const Model& model : models) {
    if (Choice method = automaticMethod(model); suitsAll(method)) return method;
  }
  return Choice(methodCatalogue().at("fista"));
}

void resolveMethod(Recipe& recipe, const std::vector<Model>& models, Index values) {
  if (recipe.method.name() == "auto") recipe.method = methodFor(models);
  const Method method = toMethod(recipe.method);
  int longest = 0;
  for (const Model& model : models) {
    requireSuitable(recipe.method, model);
    longest = std::max(longest, defaultIterations(model, method));
  }
  recipe.iterations = recipe.iterations.value_or(longest);
  recipe.tolerance = recipe.tolerance.value_or(defaultTolerance(method, values));
}

}  // namespace

void addWarnings(std::vector<std::string>& warnings, const std::vector<std::string>& more) {
  for (const std::string& warning : more) {
    if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
  }
}

Resolved withRegionOf(const Recipe& asked, Resolved resolved) {
  resolved.recipe.region = asked.region;
  resolved.recipe.cropped = asked.cropped;
  return resolved;
}

void checkRecipe(const Recipe& recipe) {
  if (recipe.cropped && !recipe.region) {
    throw InputError("There is no region to crop to. Give one with --region X,Y,W,H.");
  }
  if (recipe.method.name() != "auto") toMethod(recipe.method);
  if (const auto model = unsuitedModel(recipe)) requireSuitable(recipe.method, *model);
}

Resolved resolve(const Inputs& inputs, const Recipe& recipe, Observer& observer,
                 const std::stop_token& stop, const PriorSampler& sampler) {
  checkRecipe(recipe);
  if (recipe.region) {
    const CutInputs cut(inputs, recipe, *recipe.region);
    return withRegionOf(recipe, resolve(cut.inputs(), withoutRegion(recipe), observer, stop));
  }
  Resolved resolved = resolvePsf(inputs, recipe, observer, stop);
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
    const Part part = informativePart(measurements, parts, group);
    resolveChannel(resolved, inputs, measurements, part, sampler,
                   {.advanced = report, .stop = stop});
    models.push_back(measurements.model(resolved.recipe, part));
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
  resolveMethod(resolved.recipe, models, image.shape().voxels() * parts[0].count);
  return resolved;
}

}  // namespace proxlens
