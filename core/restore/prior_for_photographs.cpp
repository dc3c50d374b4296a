#include "core/restore/prior_for_photographs.h"

#include "core/base/rounding.h"
#include "core/base/text.h"
#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/learned/denoiser.h"
#include "core/model/catalogue.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/restore/photograph.h"

namespace proxlens {
namespace {

constexpr Index leastTrainedSide = 32;
// In nanometres. Photographs and scans state a spacing too, but a coarser one than a microscope.
constexpr double finestScan = 5000;
// As shares of white. The first was fitted on simulated JPEGs, and the second on Levin's fourth
// scene, which the benchmark does not score with its PSF given.
constexpr double errorOfCompression = 0.004;
constexpr double errorOfPsf = 0.005;

bool comesFromAnInstrument(const Image& image, const Choice& psf) {
  const Metadata& metadata = image.metadata;
  return isSkyFrame(image) || image.shape().depth > 1 || image.timePoints > 1 ||
         (!image.colour && image.channels() > 1) || metadata.optics != Optics() ||
         (metadata.spacingX > 0 && metadata.spacingX < finestScan) ||
         !metadata.channelNames.empty() || !metadata.mosaic.empty() || psf.name() == "stars" ||
         psf.name() == "moffat" || psf.name() == "airy" || isMicroscope(psf);
}

// Stars and fluorescence stand on an even ground, however the file was saved: nine pixels in ten
// lie low in the range. So do those of a night shot, but they are not nearly all black.
bool showsLightsOnEvenGround(const Image& image, const Noise& noise) {
  const std::vector<double> values = finiteValues(image.pixels, sparseStride(image.pixels.size()));
  const double darkest = quantile(values, 0.02);
  return quantile(values, 0.9) - darkest <
         (noise.offers(Capability::roughPsf) ? 0.15 : 0.3) * (quantile(values, 0.9995) - darkest);
}

// Dyes are shown in pure red, green or blue, which leaves a colour empty.
bool hasFalseColours(const Image& image) {
  if (!image.colour) return false;
  std::array<double, 3> sums{};
  const Index pixels = image.shape().voxels();
  for (Index colour = 0; colour < 3; ++colour) {
    const double* values = image.pixels.row(0, 0, colour);
    for (Index i = 0; i < pixels; i += sparseStride(pixels))
      sums[colour] += std::fmax(values[i], 0);
  }
  return std::ranges::min(sums) < 0.03 * std::ranges::max(sums);
}

double whiteOf(const Measurements& measurements, const Part& part) {
  const Image& image = measurements.image();
  const double nominal = LightCurve(image).white();
  if (apparentType(image) == SampleType::uint8) return nominal;
  const Values light = measurements.of(part);
  const std::vector<double> values = finiteValues(*light, sparseStride(light->size()));
  const double bright = values.empty() ? 0 : quantile(values, 0.9995);
  if (!(bright > 0) || (bright > nominal / 2 && bright <= 1.1 * nominal)) return nominal;
  // Highlights grow brighter as they sharpen.
  return roundedToDigits(2 * bright, 3);
}

}  // namespace

const PriorKind* trainedPrior() {
  return &*std::ranges::find_if(priors().kinds(), [](const PriorKind& kind) {
    return capabilitiesOf(kind).has(Capability::rounds);
  });
}

std::optional<std::string> againstTrainedPrior(const Recipe& recipe, const ChannelRecipe& channel,
                                               const Model& model, const Image& image) {
  const bool raw = image.metadata.development.has_value();
  if (!raw && comesFromAnInstrument(image, channel.psf))
    return "the picture comes from an instrument";
  if (!raw && !isPhotograph(image)) return "the values are not those of a photograph";
  if (recipe.method.name() != "auto") return "a method that is named gets a single objective";
  if (!mayBeLearned(recipe, channel)) return "the settings or the limit on memory rule it out";
  if (std::min(image.shape().width, image.shape().height) < leastTrainedSide)
    return "the picture is too small";
  const ConstraintKind constraint = model.constraint.kind;
  if (constraint == ConstraintKind::flux || constraint == ConstraintKind::sky ||
      model.noise.background > 0 || switchFor(recipe, "crowding") == "yes")
    return "the settings are those of a measurement";
  if (model.noise.offers(Capability::heavyTails)) return "the noise is not that of a camera";
  if (raw) return std::nullopt;
  if (!image.colour && model.noise.countsPhotons())
    return "the picture is grey and has the noise of counted photons, as a measurement does";
  if (showsLightsOnEvenGround(image, model.noise) || hasFalseColours(image))
    return "the picture looks like one of stars or dyed cells";
  return std::nullopt;
}

bool needsTrials(const Choice& prior, const Noise& noise) {
  if (noise.offers(Capability::roughPsf) || noise.offers(Capability::heavyTails)) return false;
  return prior.name() == "auto" || !prior.number("weight") || !prior.number("roughness");
}

void settleTrainedPrior(ChannelRecipe& channel, std::optional<Index> which, const Noise& noise,
                        const ResidualTraits& residual, const Measurements& measurements,
                        const Part& part, Report& report) {
  const Choice& asked = channel.prior;
  const bool open = asked.name() == "auto";
  Choice became = open ? Choice(priorCatalogue().at(trainedPrior()->entry.name)) : asked;
  const auto fill = [&](const char* key, double value) {
    if (!became.number(key)) became.set(key, value);
  };
  if (!became.number("white")) became.set("white", whiteOf(measurements, part));
  const double white = *became.number("white");
  const bool rough = noise.offers(Capability::roughPsf);
  const bool lossy = measurements.image().metadata.lossy;
  // What the model gets wrong adds to the noise. The noise for a rough PSF includes that already.
  const double error = rough ? 0 : lossy ? errorOfCompression : errorOfPsf * residual.coloured;
  const double variance = std::max(varianceOf(noise)(white / 2) / (white * white), 1e-6);
  const double smoothness = open ? asked.number("smoothness").value_or(1) : 1;
  // Told of too little noise, the network soon leaves it all in; too much it takes more gently.
  const double factor = smoothness < 1 ? std::sqrt(smoothness) : smoothness;
  fill("weight", roundedToDigits(factor * (1 + error * error / variance), 3));
  fill("roughness", rough ? 1 : lossy ? 0.5 : roundedToDigits(residual.coloured, 2));
  fill("version", Denoiser::version);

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
      "prior", which, asked, became,
      {"photograph",
       "The picture is a photograph, and this prior was trained on such. It can invent fine "
       "detail: where that matters, choose hs."},
      {{"weight", forWeight},
       {"roughness", forModel},
       {"white", {"range", "It follows from the type of the file and its brightest parts."}},
       {"version", {"newest", "It is that of the weights in this release."}}});
  channel.prior = became;
}

}  // namespace proxlens
