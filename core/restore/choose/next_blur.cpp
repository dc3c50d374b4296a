#include "core/restore/choose/next_blur.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/array/vector_math.h"
#include "core/base/rounding.h"
#include "core/blind/judge/local_candidate.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/psf_grid.h"
#include "core/restore/choose/blur.h"
#include "core/restore/choose/search.h"

namespace proxlens {
namespace {

// Set by judgement: a kernel whose Σk² is nearer than this to the last one's would fail likewise.
constexpr double leastNarrowing = 1.3;
// Σk² of a Gaussian with a FWHM of 1.2 pixels. No narrower fit helped in the benchmark `trouble`.
constexpr double mostConcentration = 0.3;

double concentration(const Blur& blur) {
  return dot(blur.kernels(), blur.kernels());
}

Reason afterFailure(const Check& failed) {
  return {checkFailed, "The likeliest blur failed a check, and this is the next. " + failed.text};
}

std::optional<ChosenBlur> nextEstimate(const ChosenBlur& last, const Recipe& request,
                                       const Check& failed) {
  const auto automatic = [&](const ChannelRecipe& one) { return isAutomatic(one.psf); };
  if (const auto other = nextBestPsf(last.recipe.channels[0].psf);
      other && !failed.channel && std::ranges::all_of(request.channels, automatic)) {
    ChosenBlur chosen{request};
    for (ChannelRecipe& channel : chosen.recipe.channels) channel.psf = other->value;
    chosen.recipe.psfGrid.clear();
    chosen.report.decide({"psf", {}, other->value.name(), afterFailure(failed)});
    return chosen;
  }
  if (!last.report.verdict || last.psf.shape().channels > 1) return std::nullopt;
  const Verdict& verdict = *last.report.verdict;
  const auto next = std::ranges::find_if(verdict.candidates, [&](const Candidate& candidate) {
    return convinces(candidate.judgement) && !candidate.isLocal() &&
           concentration(candidate.blur) > leastNarrowing * concentration(last.psf);
  });
  if (next == verdict.candidates.end()) return std::nullopt;
  return blurOfVerdict(choosing(verdict, next->number), request, afterFailure(failed));
}

}  // namespace

std::vector<Check> unresolvedBlurs(const Planned& planned) {
  const ChosenBlur& blur = planned.blur;
  const Index channels = std::ssize(blur.recipe.channels);
  std::vector<Check> failed = blur.report.checks;
  for (Index index = 0; index < channels; ++index) {
    if (kindOf(blur.recipe.channels[index].psf).fitted.empty()) continue;
    const double value = concentration(blur.psf.onChannels(index, 1));
    if (value <= mostConcentration) continue;
    failed.push_back({"width", roundedToDigits(value, 3), mostConcentration,
                      channels > 1 ? std::optional(index) : std::nullopt,
                      "The fitted blur is about one pixel wide, so there is none to undo."});
  }
  return failed;
}

ChosenBlur nextBlur(const Planned& planned, const std::vector<Check>& failed, bool mayGoOn) {
  const Recipe& request = planned.request;
  const ChosenBlur& last = planned.blur;
  if (auto next = mayGoOn ? nextEstimate(last, request, failed[0]) : std::nullopt)
    return *std::move(next);

  const std::optional<Verdict>& verdict = last.report.verdict;
  if (const Candidate* local = verdict ? localCandidateOf(*verdict) : nullptr;
      local != nullptr && local != &verdict->chosen() &&
      localBlurIn(verdict->map) == LocalBlur::unwanted && wantsFusion(request))
    return blurOfVerdict(choosing(*verdict, local->number), request, afterFailure(failed[0]));

  const bool apart = failed[0].channel.has_value();
  ChosenBlur next = apart ? last : ChosenBlur{request};
  next.report.checks.clear();
  if (next.recipe.fuses()) next.recipe.fusion = Fusion::none;
  next.recipe.channels.resize(apart ? planned.plan.untouched.size() : 1, next.recipe.channels[0]);
  std::vector<Blur> kernels;
  for (Index index = 0; index < std::ssize(next.recipe.channels); ++index) {
    const std::optional<Index> channel = apart ? std::optional(index) : std::nullopt;
    const auto check = std::ranges::find(failed, channel, &Check::channel);
    kernels.push_back(check == failed.end() ? last.psf.onChannels(index, 1)
                                            : Blur(Array<double>(Shape{1}, 1)));
    if (check == failed.end()) continue;
    const std::string why = fmt::format(
        "{} was left as it was, since the PSF {} failed a check. {} Name the blur "
        "with `--psf PSF`, or give a part that has one blur with `--region X,Y,W,H`.",
        apart ? fmt::format("Channel {}", index + 1) : "The picture",
        last.recipe.channel(index).psf.name(), check->text);
    next.recipe.channels[index].psf = choiceOf(noPsf);
    next.report.decide(
        {"psf", channel, next.recipe.channels[index].psf.name(), {checkFailed, why}});
    if (index == 0) next.report.stars.clear();
    if (index == 0 && last.report.verdict) next.report.verdict = choosing(*last.report.verdict, 1);
  }
  next.psf = apart ? joinedChannels(kernels) : kernels[0];
  if (!next.psf.varies() && nodesOf(next.recipe.psfGrid)) next.recipe.psfGrid.clear();
  return next;
}

}  // namespace proxlens
