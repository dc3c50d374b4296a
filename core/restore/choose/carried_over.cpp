#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/restore/choose/choose.h"

namespace proxlens {
namespace {

// The learned prior's weight becomes the smoothness of the usual one.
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

Choice carriedPrior(const Choice& prior, const Choice& asked, Choice became) {
  if (toPrior(became).inRounds()) return prior;
  if (prior.name() != "auto") return settled(prior, became);
  if (asked.name() != "auto") return prior;
  const double smoother = *prior.number("smoothness") / *asked.number("smoothness");
  return became.has("weight") ? became.set("weight", smoother * toPrior(became).weight) : became;
}

}  // namespace

Recipe carriedOver(Recipe request, const std::optional<Chosen>& earlier) {
  request = withoutNetwork(std::move(request));
  if (!earlier) return request;
  const Recipe asked = withoutNetwork(earlier->asked);
  Recipe resolved = earlier->resolved;
  if (asked.starWidth || psfsOf(asked) != psfsOf(request)) resolved.starWidth.reset();
  if (isLeftOpen(request)) request = withRemediesOf(resolved, request);
  if (asked.channels.size() != request.channels.size()) return request;
  for (std::size_t i = 0; i < request.channels.size(); ++i) {
    auto& [psf, noise, prior] = request.channels[i];
    // A weight means nothing under another noise model, or under a blur that is still to be found.
    if (asked.channel(i).noise.name() != noise.name() ||
        (isSearched(psf) && !sameBlur(asked, request)))
      continue;
    noise = settled(noise, resolved.channel(i).noise);
    prior = carriedPrior(prior, asked.channel(i).prior, resolved.channel(i).prior);
  }
  return request;
}

}  // namespace proxlens
