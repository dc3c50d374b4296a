#include "core/restore/choose/terms.h"

#include "core/base/text.h"
#include "core/estimate/flaws/crowding.h"
#include "core/estimate/noise/noise.h"
#include "core/learned/denoiser.h"
#include "core/model/catalogue.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/learned.h"
#include "core/psf/catalogue.h"
#include "core/psf/width_limit.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/restore/choose/trained_prior.h"

namespace proxlens {
namespace {

std::optional<double> given(const Choice& choice, std::string_view key) {
  return choice.has(key) ? choice.number(key) : std::nullopt;
}

Choice withShippedWeights(Choice prior) {
  if (otherWeightsWarning(prior)) prior.set("version", Denoiser::version);
  return prior;
}

// Tiles or not, the same crops.
PriorSample trialSample(const OpenPart& open, const Model& model, bool wholeIfItFits) {
  PieceReader& picture = *open.evidence.pixels;
  const auto read = [&](const Region& region) {
    return Array<double>(
        *picture.read(region, open.time, open.plan.marks).of(open.part, open.plan.curve));
  };
  if (wholeIfItFits && picture.fitsWhole()) return {read(picture.header().frame()), model};
  return samplePicture(partShape(picture.header()), read, open.plan.psf.shape(), model);
}

}  // namespace

std::optional<Choice> forgivingNoise(const Recipe& recipe, const ChannelRecipe& channel) {
  const NoiseKind* forgiving = noiseOffering(Capability::roughPsf);
  if (channel.noise.name() != "auto" || !takesNoise(recipe, channel, forgiving))
    return std::nullopt;
  return Choice(noiseCatalogue().at(forgiving->entry.name));
}

bool isRoughlyKnown(const Choice& asked, bool searched, const Choice& became,
                    const Findings& findings) {
  const PsfKind& kind = kindOf(became);
  // The curve of a stretch is not known, so no kernel fits both its bright and its faint stars.
  if (isStretched(became)) return true;
  if (kind.point || kind.ofInstrument) return false;
  if (searched) return true;
  return kind.idealExtent != nullptr && findings.isPhotograph() &&
         (sourceOf(asked) == PsfSource::picture || isTooIdeal(became));
}

ChosenNoise chooseNoise(const OpenPart& open, Report& report) {
  const Plan& plan = open.plan;
  const Choice& asked = open.asked().noise;
  if (!hasAuto(asked)) return {asked};
  const Choice narrowed = noiseToFit(plan.recipe, open.asked());
  const Metadata& metadata = open.evidence.header->metadata;
  NoiseContext context{.lossy = metadata.lossy, .linearLight = plan.recipe.linearLight};
  // A tone curve leaves about the same noise at all levels, so a photograph's is measured as
  // stored.
  const bool stored = toNoise(narrowed).offers(Capability::roughPsf);
  if (stored) context.curve = open.evidence.findings->curve;
  // Demosaicing, like compression, leaves little of the noise in the finest detail.
  if (stored && metadata.development) context.lossy = context.raw = true;
  const Values values =
      open.evidence.pixels->sample(open.time, plan.marks)
          .below(plan.saturation(), open.part, stored ? LightCurve() : plan.curve);
  if (!toNoise(narrowed).offers(Capability::heavyTails)) {
    const Blur psf = plan.psf.onChannels(open.part.channel, open.part.count);
    context.spectrum = measureNoiseSpectrum(*values, psf.sharpest(), context.lossy);
  }
  context.mayWhiten = takesNoise(plan.recipe, open.asked(), noiseOffering(Capability::correlated));
  const bool crowded = isOn(plan.recipe, crowdedField) &&
                       (narrowed.name() == "auto" || narrowed == automaticGaussian());
  const auto [noise, reason] =
      crowded ? Reasoned<Noise>{{.sigma = noiseBetweenStars(*values)},
                                {"between-stars",
                                 "It was measured in the darkest pixels between the stars."}}
              : estimateNoise(*values, narrowed, context);
  Choice became = toChoice(noise);
  report.decide("noise", open.which, asked, became, reason);
  if (narrowed != asked) {
    report.decide({"noise",
                   open.which,
                   became.name(),
                   {"method", "The method takes no other kind of noise."}});
  }
  return {became, crowded ? NoiseSpectrum() : context.spectrum};
}

ChosenPrior choosePrior(const OpenPart& open, const NoiseSpectrum& spectrum,
                        const Progress& progress, Report& report) {
  const Recipe& recipe = open.plan.recipe;
  const Choice& asked = open.asked().prior;
  if (const auto warning = otherWeightsWarning(asked)) report.warn({*warning});
  if (!hasAuto(asked)) return {withShippedWeights(asked)};
  progress.report(0);
  const Model model = open.plan.model(open.part);
  const bool automatic = asked.name() == "auto";
  const auto against = automatic ? againstTrainedPrior(open, model) : std::nullopt;
  const Blur psf = open.plan.psf.onChannels(open.part.channel, open.part.count);
  if (automatic ? !against : model.prior.inRounds()) {
    const ResidualTraits residual =
        open.trials && needsTrials(asked, model.noise)
            ? examineResidual(trialSample(open, model, false), psf, progress)
            : ResidualTraits{};
    return {withShippedWeights(settleTrainedPrior(open, model.noise, residual, report)),
            residual.misfits};
  }

  const PriorRequest request{
      .kinds = priorsToTry(recipe, open.asked(), model.noise),
      .weight = given(asked, "weight"),
      .delta = given(asked, "delta"),
      .discrepancy = asked.has("weight") && asked.text("weight") == "discrepancy",
      .discrepancyTarget = given(asked, "eta").value_or(1),
      .lossy = open.evidence.header->metadata.lossy,
      .crowded = isOn(recipe, crowdedField),
      .trials = open.trials,
      .spectrum = spectrum};
  const Reason forMethod{"method", "It is the first of the usual priors that suits the method."};
  if (const Prior first{request.kinds.front()}; first.absent()) {
    report.decide("prior", open.which, asked, toChoice(first), forMethod);
    return {toChoice(first)};
  }
  // The discrepancy principle speaks of the whole picture.
  PriorChoice choice =
      choosePrior(trialSample(open, model, request.discrepancy), psf, request, progress);
  if (const double smoothness = given(asked, "smoothness").value_or(1); smoothness != 1) {
    choice.prior.weight *= smoothness;
    choice.forWeight.text +=
        " It was then multiplied by the smoothness, " + formatNumber(smoothness) + '.';
  }
  const Choice became = toChoice(choice.prior);
  Reason forKind = request.kinds.size() > 1 ? choice.forKind : forMethod;
  if (against && open.evidence.findings->isPhotograph())
    forKind.text += " The learned prior was not taken, since " + *against + '.';
  report.decide("prior", open.which, asked, became, forKind,
                {{"weight", choice.forWeight}, {"delta", choice.forDelta}});
  report.warn(choice.warnings);
  return {became, choice.misfits};
}

}  // namespace proxlens
