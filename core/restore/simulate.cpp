#include "core/restore/simulate.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/random.h"
#include "core/model/catalogue.h"
#include "core/model/noises/noise_kind.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/flaws.h"
#include "core/restore/choose/choose.h"

namespace proxlens {
namespace {

ChosenBlur knownPsf(const Image& sharp, const Simulation& simulation, const Blur& psf,
                    const PictureFiles& files) {
  const std::vector<Choice>& psfs = simulation.psfs;
  Recipe recipe;
  recipe.psfGrid = simulation.psfGrid;
  recipe.flaws = Choice(flawCatalogue().at("ignore"));
  recipe.channels.resize(psfs.size(), ChannelRecipe(recipe.channels[0]));
  for (std::size_t i = 0; i < psfs.size(); ++i) {
    if (psf.empty() && sourceOf(psfs[i]) == PsfSource::picture) {
      throw InputError(fmt::format(
          "'{}' is estimated from a blurred picture, so it cannot be simulated. Give a blur with "
          "its size, such as `--psf disk:radius=4`.",
          psfs[i].toString()));
    }
    recipe.channels[i].psf = psfs[i];
  }
  Observer nobody;
  return chooseBlur({.data = &sharp, .psf = psf, .files = files}, recipe, nobody);
}

void scaleToPeak(Image& image, double peak) {
  const double top = finiteRange(image.pixels).high;
  if (top <= 0) throw InputError("The picture has no positive value, so it cannot take a peak.");
  for (double& value : image.pixels) value = value / top * peak;
  if (image.type != SampleType::float64) image.type = SampleType::float32;
}

// Missing pixels stay missing, and give the mean to their neighbours.
Array<double> blurred(Array<double> sharp, const Blur& psf, Boundary boundary) {
  double sum = 0;
  std::vector<Index> holes;
  for (Index i = 0; i < sharp.size(); ++i) {
    if (std::isfinite(sharp[i])) {
      sum += sharp[i];
    } else {
      holes.push_back(i);
    }
  }
  for (const Index i : holes) sharp[i] = sum / std::max<Index>(sharp.size() - std::ssize(holes), 1);

  Array<double> result(sharp.shape());
  psf.operatorFor<double>(sharp.shape(),
                          boundary == Boundary::open ? Boundary::reflective : boundary)
      ->apply(sharp, result);
  // Round-off in the transforms must not make light negative.
  const auto negative = [](double value) { return value < 0; };
  const auto hasNegative = [&](const Array<double>& all) {
    return std::ranges::any_of(all, negative);
  };
  if (!hasNegative(sharp) && std::ranges::none_of(psf.nodes(), hasNegative)) {
    std::ranges::replace_if(result, negative, 0.0);
  }
  for (const Index i : holes) result[i] = NAN;
  return result;
}

}  // namespace

Simulation::Simulation()
    : psfs{Recipe().channels[0].psf},
      noise(Recipe().channels[0].noise),
      boundary(Recipe().boundary) {}

Simulated simulate(const Image& sharp, const Simulation& simulation, const Blur& psf,
                   const PictureFiles& files) {
  ChosenBlur blur = knownPsf(sharp, simulation, psf, files);
  Simulated result{.truth = sharp, .psf = std::move(blur.psf), .warnings = blur.report.warnings};
  if (simulation.peak > 0) scaleToPeak(result.truth, simulation.peak);
  const Noise noise = toNoise(simulation.noise);
  if (simulation.noise.name() != "auto" && hasAuto(simulation.noise)) {
    result.warnings.push_back(
        fmt::format("A level of the noise '{}' was left on auto, so that part of it was not added.",
                    simulation.noise.toString()));
  }

  Image& data = result.data = result.truth;
  data.metadata.lossy = false;
  data.metadata.provenance.clear();
  if (data.type != SampleType::float64) data.type = SampleType::float32;
  for (const Part& part : partsOf(data)) {
    std::ranges::copy(
        blurred(channelsOf(data.pixels, part.first, part.count),
                result.psf.onChannels(part.channel, part.count), toBoundary(simulation.boundary)),
        data.pixels.row(0, 0, part.first));
  }
  Random random(simulation.seed);
  for (double& value : data.pixels) {
    if (!std::isnan(value)) value = noise.kind->draw(noise, value + noise.background, random);
    if (data.type == SampleType::float32) value = static_cast<float>(value);
  }
  // A restored picture keeps the camera's offset, so the truth has it too.
  if (noise.countsPhotons()) {
    for (double& value : result.truth.pixels) value += noise.offset;
  }
  return result;
}

}  // namespace proxlens
