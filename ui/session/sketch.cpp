#include "ui/session/sketch.h"

#include <cmath>

#include "core/array/parallel.h"
#include "core/job/resolve.h"
#include "core/job/restore.h"
#include "core/solvers/catalogue.h"
#include "core/terms/catalogue.h"
#include "ui/session/first_settings.h"

namespace proxlens::ui {
namespace {

// The values that each pass solves for, and the solver's time for it.
constexpr double firstValues = 300e3;
constexpr double refinedValues = 2e6;
constexpr double firstSeconds = 0.01;
constexpr double refinedSeconds = 0.5;
constexpr double answerSeconds = 0.15;

Index cells(Index length, Index bin) {
  return (length + bin - 1) / bin;
}

// Means over bin × bin blocks of a region. Two rows of each block stand for it: the data is
// blurred.
template <class T>
Array<double> binned(const Array<T>& values, const Region& region, Index bin) {
  const Shape shape{cells(region.width, bin), cells(region.height, bin), values.shape().depth,
                    values.shape().channels};
  Array<double> means(shape);
  parallelBlocks(shape.size() / shape.width, region.width, [&](Index begin, Index end, int) {
    for (Index line = begin; line < end; ++line) {
      const Index y = line % shape.height;
      const auto row = [&](Index offset) {
        return values.row(region.y + std::min(y * bin + offset, region.height - 1),
                          line / shape.height) +
               region.x;
      };
      const T* upper = row(bin / 4);
      const T* lower = row(bin - 1 - bin / 4);
      for (Index x = 0; x < shape.width; ++x) {
        const Index last = std::min((x + 1) * bin, region.width);
        double sum = 0;
        for (Index i = x * bin; i < last; ++i) sum += upper[i] + lower[i];
        means[line * shape.width + x] = sum / static_cast<double>(2 * (last - x * bin));
      }
    }
  });
  return means;
}

// Each weight is shared between the four coarse pixels around it, which keeps the centroid.
Array<double> binnedKernel(const Array<double>& psf, int bin) {
  if (bin == 1) return psf;
  const Shape& fine = psf.shape();
  Array<double> coarse(Shape{2 * cells(fine.width / 2, bin) + 1,
                             2 * cells(fine.height / 2, bin) + 1, fine.depth, fine.channels});
  const auto place = [bin](Index at, Index size, Index coarseSize) {
    const Index centre = size / 2;
    const Index coarseCentre = coarseSize / 2;
    return static_cast<double>(at - centre) / bin + static_cast<double>(coarseCentre);
  };
  for (Index i = 0; i < psf.size(); ++i) {
    const double x = place(i % fine.width, fine.width, coarse.shape().width);
    const double y = place(i / fine.width % fine.height, fine.height, coarse.shape().height);
    for (const double column : {std::floor(x), std::floor(x) + 1}) {
      for (const double row : {std::floor(y), std::floor(y) + 1}) {
        const double share = (1 - std::abs(x - column)) * (1 - std::abs(y - row));
        if (share <= 0) continue;
        coarse(static_cast<Index>(column), static_cast<Index>(row),
               i / (fine.width * fine.height)) += share * psf[i];
      }
    }
  }
  return coarse;
}

// base + correction, the correction being `factor` times coarser and interpolated.
Array<float> corrected(const Array<double>& base, const Array<double>& correction, int factor) {
  const Shape& shape = base.shape();
  const auto between = [factor](Index at, Index size) {
    const double place = std::clamp((at + 0.5) / factor - 0.5, 0.0, size - 1.0);
    const auto below = static_cast<Index>(place);
    return std::tuple{below, std::min(below + 1, size - 1), place - below};
  };
  std::vector<std::tuple<Index, Index, double>> columns(shape.width);
  for (Index x = 0; x < shape.width; ++x) columns[x] = between(x, correction.shape().width);
  Array<float> sum(shape);
  parallelBlocks(shape.size() / shape.width, shape.width, [&](Index begin, Index end, int) {
    for (Index line = begin; line < end; ++line) {
      const auto [top, bottom, down] = between(line % shape.height, correction.shape().height);
      const double* upper = correction.row(top, line / shape.height);
      const double* lower = correction.row(bottom, line / shape.height);
      for (Index x = 0; x < shape.width; ++x) {
        const auto [left, right, across] = columns[x];
        const double change = (1 - down) * (upper[left] + across * (upper[right] - upper[left])) +
                              down * (lower[left] + across * (lower[right] - lower[left]));
        sum[line * shape.width + x] = static_cast<float>(base[line * shape.width + x] + change);
      }
    }
  });
  return sum;
}

// Wider pixels have steeper differences between them, and fewer of them to fit.
Choice rescaled(Choice prior, double widening, double factor = 1) {
  if (!prior.has("weight") || !prior.number("weight")) return prior;
  const bool quadratic = prior.name() == "tikhonov" || prior.name() == "hessian";
  const int order = prior.name() == "l1" ? 0 : quadratic ? 2 : 1;
  return prior.set("weight", factor * *prior.number("weight") / std::pow(widening, order));
}

double smoothnessOf(const Choice& prior) {
  return prior.name() == "auto" ? prior.number("smoothness").value_or(1) : 1;
}

Recipe sketchRecipe(const SketchRequest& request, int bin) {
  Recipe recipe = request.recipe;
  const std::optional<Chosen>& chosen = request.chosen;
  for (std::size_t i = 0; i < recipe.channels.size(); ++i) {
    ChannelRecipe& channel = recipe.channels[i];
    channel.prior = rescaled(channel.prior, bin);
    // A weight means nothing under another noise model, and another method may need another prior.
    if (!chosen || chosen->asked.channels.size() != recipe.channels.size() ||
        chosen->asked.channel(i).noise.name() != channel.noise.name()) {
      continue;
    }
    const ChannelRecipe& became = chosen->resolved.channel(i);
    channel.noise = settled(channel.noise, became.noise);
    if (channel.prior.name() == "auto" && chosen->asked.channel(i).prior.name() != "auto") continue;
    const double smoother =
        smoothnessOf(channel.prior) / smoothnessOf(chosen->asked.channel(i).prior);
    channel.prior =
        settled(channel.prior, rescaled(became.prior, 1.0 * bin / chosen->bin, smoother));
  }
  recipe.mask.clear();
  recipe.start = "data";
  recipe.ignoreSaturated = false;
  recipe.precision = Precision::float32;
  recipe.seconds = request.pass == SketchPass::quick     ? firstSeconds
                   : request.pass == SketchPass::refined ? refinedSeconds
                                                         : answerSeconds;
  return recipe;
}

// The last picture on the sketch's grid, where it has all of it and undoes the same blur.
std::optional<Array<double>> warmStart(const SketchRequest& request, int bin) {
  const Picture& warm = request.warm;
  if (warm.empty() || !request.chosen || psfsOf(request.chosen->asked) != psfsOf(request.recipe) ||
      warm.frame != request.subject.data->shape() ||
      warm.storedShape().channels != warm.frame.channels) {
    return {};
  }
  Region region = request.viewport;
  if (!warm.whole()) {
    if (warm.region != region || warm.stride != request.stride) return {};
    region = wholeRegion(warm.storedShape());
    bin /= warm.stride;
  }
  return warm.doubles ? binned(*warm.doubles, region, bin) : binned(*warm.floats, region, bin);
}

// One step of the Wiener filter shows a new PSF better than twenty iterations would. Its weight
// suits differences between pixels of a twentieth of the range.
Array<double> filtered(const Inputs& inputs, Recipe recipe, int bin) {
  const Range range = finiteRange(inputs.data->pixels);
  const double variance = toNoise(recipe.channels[0].noise).variance((range.low + range.high) / 2);
  const double weight = variance / bin / std::pow((range.high - range.low) / 20, 2);
  for (ChannelRecipe& channel : recipe.channels) {
    channel.noise = Choice::parse("gaussian:sigma=1", noiseCatalogue());
    channel.prior = Choice(priorCatalogue().at("tikhonov"))
                        .set("weight", std::fmin(std::fmax(weight, 1e-3), 1));
  }
  recipe.method = Choice(methodCatalogue().at("wiener"));
  recipe.constraint = Choice(constraintCatalogue().at("none"));
  recipe.iterations = 1;
  Observer quiet;
  return restore(inputs, recipe, quiet).image.pixels;
}

}  // namespace

Sketch makeSketch(const SketchRequest& request, const std::stop_token& stop) {
  const Image& data = *request.subject.data;
  const Region& region = request.viewport;
  const double values = static_cast<double>(cells(region.width, request.stride) *
                                            cells(region.height, request.stride) * region.depth *
                                            data.shape().channels);
  const int factor = static_cast<int>(std::ceil(
      std::sqrt(values / (request.pass == SketchPass::refined ? refinedValues : firstValues))));
  if (data.shape().depth > 1 && factor > 1) return {};
  const int bin = request.stride * factor;

  Sketch sketch{.base = request.base, .complete = bin == 1 && region == wholeRegion(data.shape())};
  if (sketch.base.empty() || sketch.base.region != region || sketch.base.stride != request.stride) {
    sketch.base = Picture(binned(data.pixels, region, request.stride));
    sketch.base.region = region;
    sketch.base.stride = request.stride;
  }
  const Array<double>& base = *sketch.base.doubles;
  const Image coarse{.pixels = binned(base, wholeRegion(base.shape()), factor),
                     .timePoints = data.timePoints,
                     .colour = data.colour,
                     .type = data.type,
                     .metadata = data.metadata};

  Observer quiet;
  const Array<double> psf = binnedKernel(
      request.psf ? *request.psf
                  : resolvePsf(request.subject.inputs(request.recipe), request.recipe, quiet).psf,
      bin);
  Recipe recipe = sketchRecipe(request, bin);
  if (!sketch.complete) recipe.boundary = toChoice(Boundary::open);
  Inputs inputs{.data = &coarse, .psf = &psf};
  // There is no time to search for a weight, so any auto that is left gets its first guess.
  std::stop_source hurry;
  hurry.request_stop();
  recipe = resolve(inputs, recipe, quiet, hurry.get_token()).recipe;

  // Without a prior, or with a set number of iterations, a head start would show a later iterate.
  const bool converges = recipe.channels[0].prior.name() != "none" && !request.recipe.iterations;
  std::optional<Array<double>> start = converges ? warmStart(request, bin) : std::nullopt;
  // The filter would make a rough kernel ring.
  const bool fresh = converges && !start && recipe.channels[0].noise.name() != "camera";
  if (fresh) start = filtered(inputs, recipe, bin);
  // On all but a small picture, the filter has taken the first pass's time.
  inputs.start = start ? &*start : nullptr;
  Array<double> change =
      fresh && request.pass == SketchPass::quick && coarse.pixels.size() > firstValues / 3
          ? *std::move(start)
          : restore(inputs, recipe, quiet, stop).image.pixels;
  if (stop.stop_requested()) return {};

  // Only the change is taken from the coarse solve, so the picture loses none of its detail.
  for (Index i = 0; i < change.size(); ++i) change[i] -= coarse.pixels[i];
  sketch.picture = partOf(data, corrected(base, change, factor), region, request.stride, 0);
  sketch.chosen = Chosen{request.recipe, recipe, bin};
  return sketch;
}

}  // namespace proxlens::ui
