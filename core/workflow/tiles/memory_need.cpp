#include "core/workflow/tiles/memory_need.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/blind/fusion/fusion_tiles.h"
#include "core/blind/judge/rivals.h"
#include "core/estimate/weight/trial_blur.h"
#include "core/model/catalogue.h"
#include "core/model/noises/noise_kind.h"
#include "core/model/priors/prior_kind.h"
#include "core/operators/varying_tiling.h"
#include "core/psf/catalogue.h"
#include "core/recipe/autos.h"
#include "core/recipe/psf_grid.h"
#include "core/restore/choose/blur.h"
#include "core/restore/choose/trained_prior.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

constexpr double pixelBytes = sizeof(double);
constexpr double unpackedWeightBytes = 10e6;

// The PSF's margin, and a little more for sizes that the transforms are fast at.
double paddedValues(const Shape& shape, const Shape& psf) {
  double values = shape.channels;
  for (int axis = 0; axis < 3; ++axis) {
    values *=
        psf.extent(axis) > 1 ? 1.04 * (shape.extent(axis) + psf.extent(axis)) : shape.extent(axis);
  }
  return values;
}

int noiseArrays(const ChannelRecipe& channel) {
  const std::string& name = channel.noise.name();
  // No noise that `auto` can become holds more than that one.
  return (name != "auto" ? noiseNamed(name) : noiseOffering(Capability::correlated))->arrays;
}

// Whatever `auto` may become.
std::vector<const PriorKind*> possiblePriors(const Recipe& recipe, const ChannelRecipe& channel) {
  return priorsToTry(recipe, channel, toNoise(noiseToFit(recipe, channel)));
}

// Arrays of the padded grid that the problem and the solver hold at once. large_jobs_test holds
// these counts against the real peak.
double solverArrays(const Recipe& recipe, int axes) {
  const Method method = recipe.method.name() == "auto" ? Method{} : toMethod(recipe.method);
  if (method.loop == Loop::pidSplit) return 20 + 9 * axes;
  if (method.loop == Loop::chambollePock) return 16 + 4 * axes;
  const bool ritz = method.steplength.kind == SteplengthRule::Kind::ritz;
  int ofTerms = 0;
  for (const ChannelRecipe& channel : recipe.channels) {
    for (const PriorKind* prior : possiblePriors(recipe, channel))
      ofTerms = std::max<int>(ofTerms, noiseArrays(channel) + axes * prior->arraysPerAxis);
  }
  if (method.loop == Loop::admm || method.loop == Loop::newton) return 22 + ofTerms;
  return (method.search.followsSlope() ? 19 : 16) + ofTerms +
         2 * std::max(method.corrections - Method{}.corrections, 0) +
         (ritz ? method.steplength.memory : 0);
}

// The kernels of a blur that varies, and what its operator holds. Before an estimate their number
// is a guess.
double bytesToVary(const Shape& part, const Shape& psf, const Recipe& recipe, double valueBytes) {
  constexpr Shape guessedGrid{9, 9};
  const bool open = recipe.psfGrid.empty() && isAutomatic(recipe.channels[0].psf);
  if (!asksToVary(recipe.psfGrid) && !open) return 0;
  const Index nodes = nodesOf(recipe.psfGrid).value_or(guessedGrid).voxels();
  // The channels of a part share their spectra, unless each has its own kernels.
  const double unknowns = paddedValues(part.withChannels(1), psf);
  const Index kernels = std::min(psf.channels, part.channels);
  const double folded = recipe.boundary.name() == "open" ? 0 : unknowns * part.channels;
  return valueBytes * (valuesToVary(nodes, psf, unknowns) * kernels + folded) +
         2 * pixelBytes * nodes * psf.size();
}

double bytesForNetwork(const Shape& part, const Shape& psf, const Recipe& recipe) {
  const auto needsOne = [&](const ChannelRecipe& channel) {
    return toPrior(channel.prior).inRounds() || (part.depth == 1 && mayBeLearned(recipe, channel));
  };
  const double toFuse = part.depth == 1 && wantsFusion(recipe) ? bytesToFuseTile(part) : 0;
  if (std::ranges::none_of(recipe.channels, needsOne)) return toFuse;
  // The two run in turn, but the weights of both stay unpacked.
  const double ofPrior =
      trainedPrior()->workingBytes({part.width + psf.width, part.height + psf.height});
  return std::max(ofPrior, toFuse) + (toFuse > 0 ? unpackedWeightBytes : 0);
}

double bytesToEstimatePsf(const Shape& shape, const Shape& psf, const Recipe& recipe) {
  if (!estimatesPsf(recipe)) return 0;
  if (std::ranges::none_of(recipe.channels, isSearched, &ChannelRecipe::psf) || shape.depth > 1) {
    return 1.5 * bytesToSolve(shape.withChannels(1), psf, withoutLearnedAuto({}));
  }
  return std::max(bytesToGatherRivals(shape), bytesToMapBlur(shape));
}

double bytesToChoosePrior(const ImageHeader& header, const Shape& psf, const Recipe& recipe) {
  const bool tries = std::ranges::any_of(recipe.channels, [&](const ChannelRecipe& channel) {
    return hasAuto(channel.prior) && !Prior{possiblePriors(recipe, channel)[0]}.absent();
  });
  if (!tries) return 0;
  Recipe trial;
  trial.channels = recipe.channels;
  trial.psfGrid = recipe.psfGrid;
  const Shape sample = sampleShape(partShape(header), psf);
  // The sample and its twin are solved side by side.
  const bool hazy = recipe.boundary.name() == "open" &&
                    std::ranges::all_of(recipe.channels, isMicroscope, &ChannelRecipe::psf);
  const Shape tried = hazy ? shapeForTrials(psf, sample) : psf;
  return 2 * (bytesToSolve(sample, tried, trial) - bytesForNetwork(sample, tried, trial)) +
         3 * pixelBytes * sample.size();
}

double bytesToExamine(const Shape& shape, const Shape& psf, const Recipe& recipe) {
  return heldValueBytes * shape.size() + bytesToEstimatePsf(shape, psf, recipe);
}

}  // namespace

double bytesToSolve(const Shape& part, const Shape& psf, const Recipe& recipe) {
  const double valueBytes = recipe.precision == Precision::float32 ? 4 : 8;
  // The data and a working copy, and perhaps a mask and a start.
  const double pictures = 3 + (recipe.mask.empty() ? 0 : 1);
  return paddedValues(part, psf) * solverArrays(recipe, part.axes()) * valueBytes +
         pixelBytes * (pictures * part.size() + 4 * psf.size()) +
         bytesForNetwork(part, psf, recipe) + bytesToVary(part, psf, recipe, valueBytes);
}

Shape largestPiece(Shape frame, const Shape& psf, const Recipe& recipe, double budget) {
  constexpr Index leastSide = 192;  // Fewer pixels tell too little about the blur.
  while (bytesToExamine(frame, psf, recipe) > budget) {
    // Shrink the depth while it exceeds a third of the longer side, since stacks are shallow.
    const int side = frame.width >= frame.height ? 0 : 1;
    const int axis = 3 * frame.depth > frame.extent(side) ? 2 : side;
    const Index least = frame.depth == 1 ? leastSide : axis == 2 ? leastSide / 6 : leastSide / 2;
    if (frame.extent(axis) <= least) break;
    frame.extent(axis) -= (frame.extent(axis) + 15) / 16;
  }
  return frame;
}

double leastBytesToChoose(const ImageHeader& header, const Shape& psf, const Recipe& recipe) {
  const double sample =
      heldValueBytes * header.shape.channels * std::min(leastSampledPixels, header.shape.voxels());
  return std::max({bytesToExamine(largestPiece(header.shape, psf, recipe, 0), psf, recipe), sample,
                   sample / 4 + bytesToChoosePrior(header, psf, recipe)});
}

double bytesToRestore(const ImageHeader& header, const Shape& psf, const Recipe& recipe) {
  const Shape part = partShape(header);
  const double values = 1.0 * part.voxels() * header.planes() * header.timePoints;
  const double pictures = recipe.startsFromFile() ? 3 : 2;
  const double resolving =
      std::max(bytesToEstimatePsf(part, psf, recipe), bytesToChoosePrior(header, psf, recipe));
  return std::max(bytesToSolve(part, psf, recipe), resolving + 2 * pixelBytes * part.size()) +
         pixelBytes * pictures * (values - part.size());
}

Index parseMemorySize(std::string_view text) {
  const std::string lower = lowerCase(trimmed(text));
  std::string_view number = lower;
  if (number.ends_with('b')) number.remove_suffix(number.ends_with("ib") ? 2 : 1);
  const std::size_t prefix =
      number.empty() ? number.npos : std::string_view("kmgt").find(number.back());
  if (prefix != number.npos) number.remove_suffix(1);
  const double unit = prefix == number.npos ? 1 : std::pow(1024, prefix + 1);
  const double bytes = parseNumber(number).value_or(0) * unit;
  if (bytes < 1 || bytes > 0x1p60) {
    throw InputError(
        fmt::format("{} is not a size of memory. Give one such as 500M or 4G.", quotedName(text)));
  }
  return static_cast<Index>(bytes);
}

}  // namespace proxlens
