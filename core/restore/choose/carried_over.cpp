#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/restore/choose/choose.h"
#include "core/restore/choose/trained_prior.h"

namespace proxlens {
namespace {

Choice carriedPrior(const Choice& prior, const Choice& asked, Choice became) {
  if (prior.name() != "auto") return settled(prior, became);
  if (asked.name() != "auto" || asked.text("learned") != prior.text("learned")) return prior;
  const auto factor = [&](const Choice& open) {
    const double smoothness = *open.number("smoothness");
    return toPrior(became).inRounds() ? trainedWeightFactor(smoothness) : smoothness;
  };
  const double smoother = factor(prior) / factor(asked);
  return became.has("weight") ? became.set("weight", smoother * toPrior(became).weight) : became;
}

}  // namespace

Recipe carriedOver(Recipe request, const std::optional<Chosen>& earlier) {
  if (!earlier) return request;
  const Recipe& asked = earlier->asked;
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
