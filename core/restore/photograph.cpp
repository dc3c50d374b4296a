#include "core/restore/photograph.h"

#include <fmt/format.h>

#include "core/base/advice.h"
#include "core/base/error.h"
#include "core/blind/judge/judge.h"
#include "core/blind/judge/verdict_text.h"
#include "core/blind/varying/variation.h"
#include "core/estimate/plane.h"
#include "core/model/catalogue.h"
#include "core/model/noises/noise_kind.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/psf_grid.h"

namespace proxlens {
namespace {

constexpr Index leastSide = 32;
// Of the time that the search takes, where it goes on to blurs that vary.
constexpr double uniformShare = 0.8;
// A real lens or hand draws no ideal disc or line. The error outgrows the noise at this extent.
constexpr double harmlessExtent = 18;

// The stored level from which a camera may have clipped.
double clippingOf(const Image& image) {
  const auto range = integerRange(apparentType(image));
  if (!range) return HUGE_VAL;
  return isPhotograph(image) ? photographClipping * range->high : range->high;
}

// The curve as a table, which is many times quicker than the power in it.
std::function<double(double)> tabulated(const LightCurve& curve) {
  constexpr int steps = 1020;
  std::vector<double> table(steps + 1);
  for (int i = 0; i <= steps; ++i) table[i] = curve.toLight(curve.white() * i / steps);
  return [curve, table](double value) {
    const double place = value / curve.white() * steps;
    if (!(place >= 0 && place < steps)) return curve.toLight(value);
    const auto below = static_cast<std::size_t>(place);
    return table[below] + (place - below) * (table[below + 1] - table[below]);
  };
}

// Whether a PSF that was asked for so, and became that, is too rough for an ordinary noise model.
bool isRoughlyKnown(const Choice& asked, const Choice& became, const Image& image) {
  if (became.name() == "none" || became.name() == "stars" || isMicroscope(became)) return false;
  if (became.name() == "blind" || needsRivals(asked)) return true;
  if (became.name() != "disk" && became.name() != "motion") return false;
  const double extent = became.name() == "disk" ? 2 * became.number("radius").value_or(0)
                                                : became.number("length").value_or(0);
  return (sourceOf(asked) == PsfSource::picture || extent > harmlessExtent) && isPhotograph(image);
}

}  // namespace

bool isPhotograph(const Image& image) {
  const SampleType type = apparentType(image);
  return type == SampleType::uint8 || (image.colour && type == SampleType::uint16);
}

bool isSkyFrame(const Image& image) {
  return image.shape().depth == 1 && (!image.metadata.fitsCards.empty() || image.metadata.bottomUp);
}

bool needsRivals(const Choice& psf) {
  return psf.name() == "auto" || psf.name() == "blind";
}

std::optional<Choice> instrumentPsf(const Image& image, Index channel) {
  const Metadata& metadata = image.metadata;
  const Optics& optics = metadata.optics;
  const bool calibrated = image.shape().depth > 1 || metadata.spacingX >= 1;
  if (calibrated && optics.aperture > 0 && optics.immersionIndex > 0 &&
      channel < std::ssize(optics.wavelengths) && optics.wavelengths[channel] > 0) {
    const auto of = [&](const std::vector<double>& values) {
      return channel < std::ssize(values) ? values[channel] : 0;
    };
    const double wavelength = of(optics.wavelengths);
    Choice psf(psfCatalogue().at(of(optics.pinholes) > 0 ? "confocal" : "gibson-lanni"));
    psf.set("na", optics.aperture)
        .set("wavelength", wavelength)
        .set("index", optics.immersionIndex);
    // Files give neither the specimen's index nor its depth, so no aberration is assumed.
    psf.set("specimen", "same").set("depth", 0.0);
    if (!psf.has("pinhole")) return psf;
    // Most dyes emit at a wavelength some 6 % longer than the one that excites them.
    return psf.set("pinhole", std::min(of(optics.pinholes), psf.entry().find("pinhole")->maximum))
        .set("excitation",
             of(optics.excitations) > 0 ? of(optics.excitations) : std::round(wavelength / 1.06));
  }
  if (image.shape().depth > 1) {
    throw InputError(
        "The blur of a stack follows from the optics of its microscope, which this file does not "
        "give in full: the aperture, the immersion and the wavelength. " +
        advice(
            "Give them, as in gibson-lanni:na=1.4,wavelength=520,index=1.515,specimen=same or "
            "confocal:pinhole=1, or a measured PSF, or "
            "choose stars if the stack holds beads. If the pages are time points, add --axes TYX.",
            "Under Blur, choose the microscope and enter them, or take a measured PSF, or “From "
            "stars or beads” if the "
            "stack holds beads. If the pages are time points, say so under Pages."));
  }
  if (isSkyFrame(image)) return Choice(psfCatalogue().at("stars"));
  return std::nullopt;
}

Measurements storedValues(const Inputs& inputs, Recipe recipe) {
  recipe.linearLight = false;
  return {inputs, recipe};
}

std::optional<Scene> sceneOf(const Inputs& inputs, const Recipe& recipe, const Part& part) {
  const Image& image = *inputs.data;
  const Shape& shape = image.shape();
  if (std::min(shape.width, shape.height) < leastSide) return {};
  Values values = storedValues(inputs, recipe).of(part);
  if (shape.depth > 1) {
    values = std::make_shared<const Array<double>>(
        crop(*values, informativeRegion(greyOf(*values), std::max(shape.width, shape.height), 8)));
  }
  Photograph photograph{*values, std::min(clippingOf(image), clippingLevel(*values))};
  // Channels that stand alone could not each have their own light.
  if (recipe.linearLight || (isPhotograph(image) && part.count == image.channels())) {
    photograph.toLight = tabulated(LightCurve(image));
  }
  Scene scene(photograph);
  return scene.hasContrast() ? std::optional(std::move(scene)) : std::nullopt;
}

Rivals rivalsOf(const Inputs& inputs, const Recipe& recipe, const Part& part,
                const Progress& progress) {
  const std::optional<Scene> scene = sceneOf(inputs, recipe, part);
  if (!scene) return {};
  const Choice& psf = recipe.channel(part.channel).psf;
  const Image& image = *inputs.data;
  const bool unasked = psf.name() == "auto" && part.count == image.channels();
  const bool varies = mayVary(recipe) && (unasked || asksToVary(recipe.psfGrid));
  const double share = varies ? uniformShare : 1;
  const SizeLimit limit{psf.has("size") ? psf.number("size") : std::nullopt};
  Rivals rivals = gatherRivals(
      *scene,
      {[&](double done) { progress.report(done * share); }, progress.psfImproved, progress.stop},
      limit);
  judge(rivals, *scene, progress.stop);
  if (!varies) return rivals;
  addVaryingRivals(
      rivals, *scene, {nodesOf(recipe.psfGrid), psf.number("candidate")},
      {[&](double done) { progress.report(std::lerp(share, 1, done)); }, {}, progress.stop});
  return rivals;
}

Verdict verdictFor(const Choice& psf, const Rivals& rivals, const Recipe& recipe) {
  const bool linearLight = recipe.linearLight;
  const std::string& light = psf.text("light");
  if (linearLight && light == "stored") {
    throw InputError(fmt::format("The PSF '{}' contradicts linear light. Leave out one of the two.",
                                 psf.toString()));
  }
  const std::optional<double> number = psf.number("candidate");
  const bool blind = psf.name() == "blind";
  if (number && (*number > std::max<double>(rivals.all.size(), blind ? 0 : 1) ||
                 (blind && rivals.all[*number - 1].psf.name() != "blind") ||
                 (*number > 1 && rivals.all[*number - 1].kernel.empty()))) {
    throw InputError(fmt::format(
        "This picture has no {} candidate {:g}: the numbers belong to the picture that they were "
        "found on. Choose auto, with no candidate.",
        psf.name(), *number));
  }
  return verdictOn(rivals, {.onlyFreeKernels = blind,
                            .onlyVarying = nodesOf(recipe.psfGrid).value_or(Shape{1}).voxels() > 1,
                            .stored = !linearLight && light != "linear",
                            .linear = light != "stored",
                            .number = number});
}

Recipe allowingForPsf(const Recipe& asked, Recipe recipe, const Image& image, Report& report) {
  const NoiseKind* forgiving = noiseOffering(Capability::roughPsf);
  for (std::size_t index = 0; index < recipe.channels.size(); ++index) {
    ChannelRecipe& channel = recipe.channels[index];
    const auto which =
        recipe.channels.size() > 1 && !image.colour ? std::optional<Index>(index) : std::nullopt;
    const Choice& psf = asked.channel(index).psf;
    if (needsRivals(psf) && channel.psf.name() == "none" && channel.prior.name() == "auto") {
      channel.prior = toChoice(Prior{});
      report.decide({"prior",
                     which,
                     channel.prior.name(),
                     {"no-blur", "No blur is undone, so the picture is not smoothed either."}});
    }
    if (channel.noise.name() == "auto" && isRoughlyKnown(psf, channel.psf, image) &&
        takesNoise(recipe, channel, forgiving)) {
      channel.noise = Choice(noiseCatalogue().at(forgiving->entry.name));
      report.decide(
          {"noise",
           which,
           channel.noise.name(),
           {"rough-psf",
            "The PSF is only roughly known, and this model keeps its errors from ringing."}});
    }
  }
  return recipe;
}

void reportCandidate(const Recipe& asked, std::optional<Index> channel, const Candidate& taken,
                     const Reason& reason, Report& report) {
  report.decide("psf", channel, asked.channel(channel.value_or(0)).psf, taken.psf, reason);
  if (taken.light != Light::linear || asked.linearLight) return;
  report.decide(
      {"linear_light",
       {},
       "true",
       {reason.rule, "The blur that was taken acted on the light, before the tone curve."}});
}

Recipe withCandidate(const Recipe& asked, const Candidate& candidate, const Image& image,
                     Report* report) {
  Report unwanted;
  if (report == nullptr) report = &unwanted;
  Recipe recipe = asked;
  for (ChannelRecipe& channel : recipe.channels) channel.psf = candidate.psf;
  recipe.psfGrid = settledGrid(asked.psfGrid, candidate.blur.grid());
  if (candidate.psf.name() != "none") recipe.linearLight = candidate.light == Light::linear;
  reportCandidate(asked, {}, candidate, {"given", describeChoice(candidate)}, *report);
  return allowingForPsf(asked, recipe, image, *report);
}

}  // namespace proxlens
