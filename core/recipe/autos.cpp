#include "core/recipe/autos.h"

#include <algorithm>

#include "core/model/catalogue.h"
#include "core/model/priors/prior_kind.h"
#include "core/psf/catalogue.h"
#include "core/recipe/flaws.h"
#include "core/recipe/psf_grid.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

Model outline(const Recipe& recipe, const ChannelRecipe& channel, const Noise& noise,
              const PriorKind* prior) {
  return {.noise = noise,
          .prior = toPrior(channel.prior, {.kind = prior, .weight = 1, .delta = 1}),
          .constraint = toConstraint(recipe.constraint),
          .boundary = toBoundary(recipe.boundary),
          .varyingBlur = asksToVary(recipe.psfGrid)};
}

bool suits(const Recipe& recipe, const Model& model) {
  return !unsuitable(recipe.method, model);
}

Model bestOutline(const Recipe& recipe, const ChannelRecipe& channel, const Noise& noise) {
  return outline(recipe, channel, noise, priorsToTry(recipe, channel, noise).front());
}

bool spellsOut(const Choice& edited, const Choice& asked, const Choice& resolved) {
  if (edited == asked || edited == resolved) return true;
  if (edited.name() != asked.name() || edited.name() != resolved.name()) return false;
  return std::ranges::all_of(edited.entry().parameters, [&](const Parameter& parameter) {
    const std::string& text = edited.text(parameter.key);
    return text == asked.text(parameter.key) || text == resolved.text(parameter.key);
  });
}

}  // namespace

bool hasAuto(const Choice& choice) {
  return choice.name() == "auto" ||
         std::ranges::any_of(choice.entry().parameters, [&](const Parameter& parameter) {
           const std::string& text = choice.text(parameter.key);
           return text == "auto" || text == "discrepancy";
         });
}

Choice settled(Choice choice, const Choice& became) {
  if (choice.name() == "auto") return became;
  if (choice.name() != became.name()) return choice;
  for (const Parameter& parameter : choice.entry().parameters) {
    if (!choice.number(parameter.key) && became.number(parameter.key)) {
      choice.set(parameter.key, became.text(parameter.key));
    }
  }
  return choice;
}

bool spellsOut(const Recipe& edited, const Recipe& asked, const Recipe& resolved) {
  if (edited.channels.size() != asked.channels.size()) return false;
  const std::size_t channels = std::max(edited.channels.size(), resolved.channels.size());
  for (std::size_t i = 0; i < channels; ++i) {
    for (const auto member : {&ChannelRecipe::psf, &ChannelRecipe::noise, &ChannelRecipe::prior}) {
      if (!spellsOut(edited.channel(i).*member, asked.channel(i).*member,
                     resolved.channel(i).*member))
        return false;
    }
    // An estimated PSF bears on the light and on the noise, which a given one would not.
    if (edited.channel(i).psf != asked.channel(i).psf &&
        (edited.linearLight != resolved.linearLight ||
         asksToVary(edited.psfGrid) != asksToVary(resolved.psfGrid) ||
         edited.channel(i).noise.name() != resolved.channel(i).noise.name())) {
      return false;
    }
  }
  if (resolved.fuses() && !wantsFusion(edited)) return false;
  if (!spellsOut(edited.method, asked.method, resolved.method)) return false;

  // Settings that are given in full get no remedy unasked.
  Recipe rest = withRemediesOf(resolved, edited);
  if (rest != edited && !isLeftOpen(edited)) return false;
  rest.channels = asked.channels;
  rest.method = asked.method;
  if (rest.fusion == resolved.fusion) rest.fusion = asked.fusion;
  if (rest.binning == resolved.binning) rest.binning = asked.binning;
  if (rest.psfGrid == resolved.psfGrid) rest.psfGrid = asked.psfGrid;
  if (rest.iterations == resolved.iterations) rest.iterations = asked.iterations;
  if (rest.tolerance == resolved.tolerance) rest.tolerance = asked.tolerance;
  if (psfsOf(edited) != psfsOf(asked)) rest.linearLight = asked.linearLight;
  return rest == withRemediesOf(resolved, asked);
}

Choice automaticGaussian() {
  return Choice::parse("gaussian:sigma=auto", noiseCatalogue());
}

Choice automaticPhotons() {
  return Choice::parse("poisson:gain=auto", noiseCatalogue());
}

bool takesNoise(const Recipe& recipe, const ChannelRecipe& channel, const NoiseKind* kind) {
  return suits(recipe, bestOutline(recipe, channel, {.kind = kind}));
}

Choice noiseToFit(const Recipe& recipe, const ChannelRecipe& channel) {
  if (channel.noise.name() != "auto") return channel.noise;
  const bool gaussian = takesNoise(recipe, channel, toNoise(automaticGaussian()).kind);
  if (gaussian == takesNoise(recipe, channel, toNoise(automaticPhotons()).kind))
    return channel.noise;
  return gaussian ? automaticGaussian() : automaticPhotons();
}

std::vector<const PriorKind*> priorsToTry(const Recipe& recipe, const ChannelRecipe& channel,
                                          const Noise& noise) {
  if (channel.prior.name() != "auto") return {toPrior(channel.prior).kind};
  const std::optional<Capability> implied = impliedPrior(recipe.method);
  const auto unfit = [&](const PriorKind* kind) {
    return implied ? !capabilitiesOf(*kind).has(*implied)
                   : !suits(recipe, outline(recipe, channel, noise, kind));
  };
  const auto groups = automaticPriors();
  for (std::vector<const PriorKind*> group : groups) {
    std::erase_if(group, unfit);
    if (!group.empty()) return group;
  }
  return {groups.front().front()};
}

bool mayBeLearned(const Recipe& recipe, const ChannelRecipe& channel) {
  return recipe.method.name() == "auto" && channel.prior.name() == "auto" &&
         channel.prior.text("learned") == "yes";
}

Recipe withoutLearnedAuto(Recipe recipe) {
  for (ChannelRecipe& channel : recipe.channels) {
    if (channel.prior.name() == "auto") channel.prior.set("learned", "no");
  }
  return recipe;
}

bool wantsFusion(const Recipe& request) {
  if (request.fusion != Fusion::automatic) return request.fuses();
  const ChannelRecipe& first = request.channels[0];
  return request.channels.size() == 1 && isAutomatic(first.psf) &&
         request.method.name() == "auto" &&
         (first.prior.name() == "auto" || toPrior(first.prior).inRounds());
}

Recipe withOneObjective(Recipe request) {
  if (wantsFusion(request)) request.fusion = Fusion::none;
  return withoutLearnedAuto(std::move(request));
}

bool mayVary(const Recipe& recipe) {
  if (!recipe.psfGrid.empty()) return asksToVary(recipe.psfGrid);
  Recipe varying = recipe;
  varying.psfGrid = "auto";
  return !unsuitedModel(varying);
}

std::optional<Model> unsuitedModel(const Recipe& recipe) {
  for (const ChannelRecipe& channel : recipe.channels) {
    const Model model = bestOutline(recipe, channel, toNoise(noiseToFit(recipe, channel)));
    if (suits(recipe, model)) continue;
    // The complaint should be about something that the user chose, so the autos are given the
    // values that a method would take if the constraint, the boundary and the blur were right.
    Recipe eased = recipe;
    for (const char* constraint : {"nonnegative", "none"}) {
      eased.constraint = Choice::parse(constraint, constraintCatalogue());
      eased.boundary = toChoice(Boundary::periodic);
      eased.psfGrid.clear();
      Model nearest = bestOutline(eased, channel, toNoise(noiseToFit(eased, channel)));
      if (!suits(eased, nearest)) continue;
      nearest.constraint = model.constraint;
      nearest.boundary = model.boundary;
      nearest.varyingBlur = model.varyingBlur;
      return nearest;
    }
    return model;
  }
  return std::nullopt;
}

}  // namespace proxlens
