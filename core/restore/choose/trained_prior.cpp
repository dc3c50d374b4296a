#include "core/restore/choose/trained_prior.h"

#include "core/base/rounding.h"
#include "core/base/text.h"
#include "core/learned/denoiser.h"
#include "core/model/catalogue.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"

namespace proxlens {
namespace {

constexpr Index leastTrainedSide = 32;
// Under faint noise, the error of a PSF that was searched for outweighs what further rounds gain.
// In a large picture they gain 0.2 dB at most, for half as much time again.
constexpr int roundsOfFoundPsf = 4;
constexpr double faintNoise = 1.5 / 255;
constexpr Index manyPixels = 2'000'000;
// As shares of white. The first was fitted on simulated JPEGs, and the second on Levin's fourth
// scene, which the benchmark does not score with its PSF given.
constexpr double errorOfCompression = 0.004;
constexpr double errorOfPsf = 0.005;
// Set by judgement. The network turns stronger correlated noise into worms.
constexpr double strongGrain = 0.04;
// Any camera has photon noise. Under this share of white, at mid grey, it marks no measurement.
constexpr double countedNoise = 0.01;

double whiteOf(const Findings& findings, const LightCurve& curve, bool raw) {
  const double nominal = findings.curve.white(), bright = findings.bright;
  // A picture that was exposed for viewing may be dark, and still has that white.
  const double least = nominal / (findings.isPhotograph() && !raw ? 8 : 2);
  if (!(bright > 0) || (bright > least && bright <= 1.1 * nominal)) return nominal;
  // Highlights grow brighter as they sharpen.
  return roundedToDigits(2 * curve.toLight(bright), 3);
}

}  // namespace

const PriorKind* trainedPrior() {
  return &*std::ranges::find_if(priors().kinds(), [](const PriorKind& kind) {
    return capabilitiesOf(kind).has(Capability::rounds);
  });
}

std::optional<std::string> againstTrainedPrior(const OpenPart& open, const Model& model) {
  const Recipe& recipe = open.plan.recipe;
  const ChannelRecipe& channel = open.asked();
  const ImageHeader& header = *open.evidence.header;
  const Findings& findings = *open.evidence.findings;
  // What follows from the pixels alone gives way to what the file or the user says.
  const bool certain = header.metadata.development || recipe.kind;
  if (!findings.isPhotograph()) return "it is not a photograph";
  if (!certain && (header.timePoints > 1 || kindOf(channel.psf).ofInstrument))
    return "the picture comes from an instrument";
  if (recipe.method.name() != "auto") return "a method that is named gets a single objective";
  if (!mayBeLearned(recipe, channel)) return "the settings rule it out";
  if (std::min(header.shape.width, header.shape.height) < leastTrainedSide)
    return "the picture is too small";
  const ConstraintKind constraint = model.constraint.kind;
  if (constraint == ConstraintKind::flux || constraint == ConstraintKind::sky ||
      model.noise.background > 0 || isOn(recipe, crowdedField))
    return "the settings are those of a measurement";
  if (model.noise.offers(Capability::heavyTails)) return "the noise is not that of a camera";
  if (certain) return std::nullopt;
  const double white = findings.curve.white();
  if (!header.colour && model.noise.countsPhotons() &&
      std::sqrt(varianceOf(model.noise)(white / 2)) > countedNoise * white)
    return "the picture is grey and has the noise of counted photons, as a measurement does";
  if (!header.colour && model.noise.offers(Capability::correlated) &&
      model.noise.sigma > strongGrain * white)
    return "the picture is grey and has strong grain, as an X-ray or an electron micrograph does";
  // Stars and fluorescence stand on an even ground, however the file was saved. So do the lamps of
  // a night shot, but its pixels are not nearly all black.
  if (findings.groundShare < (model.noise.offers(Capability::roughPsf) ? 0.15 : 0.3) ||
      findings.emptyColour)
    return "the picture looks like one of stars or dyed cells";
  return std::nullopt;
}

// Told of too little noise, the network soon leaves it all in; too much it takes more gently.
double trainedWeightFactor(double smoothness) {
  return smoothness < 1 ? std::sqrt(smoothness) : smoothness;
}

bool needsTrials(const Choice& prior, const Noise& noise) {
  if (noise.offers(Capability::roughPsf) || noise.offers(Capability::heavyTails)) return false;
  return prior.name() == "auto" || !prior.number("weight") || !prior.number("roughness");
}

Choice settleTrainedPrior(const OpenPart& part, const Noise& noise, const ResidualTraits& residual,
                          Report& report) {
  const Metadata& metadata = part.evidence.header->metadata;
  const Choice& asked = part.asked().prior;
  const bool open = asked.name() == "auto";
  Choice became = open ? Choice(priorCatalogue().at(trainedPrior()->entry.name)) : asked;
  const auto fill = [&](const char* key, double value) {
    if (!became.number(key)) became.set(key, value);
  };
  fill("white",
       whiteOf(*part.evidence.findings, part.plan.curve, metadata.development.has_value()));
  const double white = *became.number("white");
  const bool rough = noise.offers(Capability::roughPsf);
  const bool lossy = metadata.lossy;
  // What the model gets wrong adds to the noise. The noise for a rough PSF includes that already.
  const double error = rough ? 0 : lossy ? errorOfCompression : errorOfPsf * residual.coloured;
  const double variance = std::max(varianceOf(noise)(white / 2) / (white * white), 1e-6);
  const double smoothness = open ? asked.number("smoothness").value_or(1) : 1;
  const double factor = trainedWeightFactor(smoothness);
  fill("weight", roundedToDigits(factor * (1 + error * error / variance), 3));
  fill("roughness", rough ? 1 : lossy ? 0.5 : roundedToDigits(residual.coloured, 2));
  fill("version", Denoiser::version);
  const bool brief = (!lossy && variance < faintNoise * faintNoise) ||
                     part.evidence.header->shape.voxels() > manyPixels;
  if (open && rough && part.searched && brief) became.set("rounds", roundsOfFoundPsf);

  const Reason forModel =
      rough   ? Reason{"rough-psf", "It suits a photograph whose PSF is only roughly known."}
      : lossy ? Reason{"lossy-file", "It allows for the errors of the file's compression."}
      : residual.coloured > 0
          ? Reason{"coloured-residual",
                   "Trials left a residual that is not white, as a PSF that is a little wrong "
                   "does."}
          : Reason{"white-residual", "Nothing shows that the noise or the PSF is not as stated."};
  Reason forWeight = forModel;
  if (smoothness != 1)
    forWeight.text += " For the smoothness, it was then multiplied by " +
                      formatNumber(roundedToDigits(factor, 3)) + '.';
  report.decide(
      "prior", part.which, asked, became,
      {"photograph",
       "The picture is a photograph, and this prior was trained on such. It can invent fine "
       "detail: where that matters, choose hs."},
      {{"weight", forWeight},
       {"roughness", forModel},
       {"rounds",
        {"found-psf", "Under a blur that was searched for, further rounds gain little here."}},
       {"white", {"range", "It follows from the picture's white and its brightest parts."}},
       {"version", {"newest", "It is that of the weights in this release."}}});
  return became;
}

}  // namespace proxlens
