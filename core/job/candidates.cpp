#include "core/job/candidates.h"

#include <algorithm>

#include "core/solvers/catalogue.h"
#include "core/terms/catalogue.h"

namespace proxlens {
namespace {

Model outline(const Recipe& recipe, const ChannelRecipe& channel, const Noise& noise,
              PriorKind prior) {
  return {.noise = noise,
          .prior = toPrior(channel.prior, {.kind = prior, .weight = 1, .delta = 1}),
          .constraint = toConstraint(recipe.constraint),
          .boundary = toBoundary(recipe.boundary)};
}

bool suits(const Recipe& recipe, const Model& model) {
  return !unsuitable(recipe.method, model);
}

Model bestOutline(const Recipe& recipe, const ChannelRecipe& channel, const Noise& noise) {
  return outline(recipe, channel, noise, priorsToTry(recipe, channel, noise).front());
}

}  // namespace

bool leavesOpen(const Choice& choice) {
  return choice.name() == "auto" ||
         std::ranges::any_of(choice.entry().parameters, [&](const Parameter& parameter) {
           const std::string& text = choice.text(parameter.key);
           return text == "auto" || text == "discrepancy";
         });
}

bool takesNoise(const Recipe& recipe, const ChannelRecipe& channel, NoiseKind kind) {
  return suits(recipe, bestOutline(recipe, channel, {.kind = kind}));
}

Choice noiseToFit(const Recipe& recipe, const ChannelRecipe& channel) {
  if (channel.noise.name() != "auto") return channel.noise;
  const bool gaussian = takesNoise(recipe, channel, NoiseKind::gaussian);
  if (gaussian == takesNoise(recipe, channel, NoiseKind::poisson)) return channel.noise;
  return Choice::parse(gaussian ? "gaussian:sigma=auto" : "poisson:gain=auto", noiseCatalogue());
}

std::vector<PriorKind> priorsToTry(const Recipe& recipe, const ChannelRecipe& channel,
                                   const Noise& noise) {
  if (channel.prior.name() != "auto") return {toPrior(channel.prior).kind};
  // These names stand for a model as much as for a method.
  if (recipe.method.name() == "landweber") return {PriorKind::none};
  if (recipe.method.name() == "richardson-lucy-tv") return {PriorKind::tv};
  const auto fits = [&](PriorKind kind) {
    return suits(recipe, outline(recipe, channel, noise, kind));
  };
  if (fits(PriorKind::hs)) {
    if (fits(PriorKind::hessian)) return {PriorKind::hs, PriorKind::hessian};
    return {PriorKind::hs};
  }
  for (const PriorKind kind : {PriorKind::tv, PriorKind::tikhonov, PriorKind::none}) {
    if (fits(kind)) return {kind};
  }
  return {PriorKind::hs};
}

std::optional<Model> unsuitedModel(const Recipe& recipe) {
  for (const ChannelRecipe& channel : recipe.channels) {
    const Model model = bestOutline(recipe, channel, toNoise(noiseToFit(recipe, channel)));
    if (suits(recipe, model)) continue;
    // The complaint should be about something that the user chose, so the autos are given the
    // values that a method would take if the constraint and the boundary were right.
    Recipe eased = recipe;
    for (const char* constraint : {"nonnegative", "none"}) {
      eased.constraint = Choice::parse(constraint, constraintCatalogue());
      eased.boundary = toChoice(Boundary::periodic);
      Model nearest = bestOutline(eased, channel, toNoise(noiseToFit(eased, channel)));
      if (!suits(eased, nearest)) continue;
      nearest.constraint = model.constraint;
      nearest.boundary = model.boundary;
      return nearest;
    }
    return model;
  }
  return std::nullopt;
}

}  // namespace proxlens
