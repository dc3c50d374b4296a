#include "core/restore/choose/leeway.h"

#include <algorithm>

#include "core/psf/catalogue.h"

namespace proxlens {
namespace {

// A candidate, a width or a length that the user gave makes the blur the user's.
bool leavesBlurOpen(const ChannelRecipe& channel) {
  const Choice& psf = channel.psf;
  const auto given = [&](const std::string& key) { return psf.has(key) && psf.number(key); };
  return sourceOf(psf) == PsfSource::picture && !given("candidate") &&
         std::ranges::none_of(kindOf(psf).fitted, given);
}

bool leavesWeightOpen(const ChannelRecipe& channel) {
  const Choice& prior = channel.prior;
  return prior.name() == "auto" ? prior.number("smoothness") == 1.0
                                : prior.has("weight") && prior.text("weight") == "auto";
}

bool leavesNoiseOpen(const ChannelRecipe& channel) {
  return channel.noise.name() == "auto";
}

}  // namespace

Leeway leewayOf(const Recipe& request, bool holdsKernel) {
  const bool weight =
      std::ranges::all_of(request.channels, leavesWeightOpen) && request.seconds == 0;
  return {.blur = !holdsKernel && std::ranges::all_of(request.channels, leavesBlurOpen),
          .weight = weight,
          .rest = weight && std::ranges::all_of(request.channels, leavesNoiseOpen) &&
                  !request.iterations && !request.tolerance && request.method.name() == "auto"};
}

}  // namespace proxlens
