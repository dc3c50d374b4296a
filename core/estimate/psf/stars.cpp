#include "core/estimate/psf/stars.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/error.h"
#include "core/estimate/plane.h"
#include "core/estimate/psf/bead_haze.h"
#include "core/estimate/psf/full_width.h"
#include "core/estimate/psf/star_average.h"
#include "core/estimate/psf/star_judge.h"
#include "core/estimate/psf/stretch.h"
#include "core/estimate/statistics.h"
#include "core/image/image.h"
#include "core/operators/resampling.h"
#include "core/psf/catalogue.h"
#include "core/psf/measured.h"

namespace proxlens {
namespace {

constexpr double clickReach = 10;
constexpr std::size_t enoughStars = 3;
constexpr double leastBinnedWidth = 1.7;  // FWHM.
// The kernel's radius in σ of the matching Gaussian: three full widths at half maximum.
constexpr double kernelSigmas = 7;

enum class Field { usual, crowded, faint };

double planeDistance(const Position& a, const Position& b) {
  return std::hypot(a[0] - b[0], a[1] - b[1]);
}

Star clickedStar(const Array<double>& grey, const std::vector<Peak>& peaks, double clipped,
                 const Position& click) {
  if (click[0] >= grey.shape().width || click[1] >= grey.shape().height) {
    throw InputError(fmt::format("stars: ({:g}, {:g}) lies outside the picture, which is {}.",
                                 click[0], click[1], describe(grey.shape())));
  }
  // The nearest, but a bright star wins over a speck a little nearer.
  const auto appeal = [&](const Peak& peak) {
    const double distance = planeDistance(peak.position, click);
    return distance > clickReach ? 0 : peak.height * std::exp(-distance * distance / 8);
  };
  const auto nearest = std::ranges::max_element(peaks, {}, appeal);
  if (nearest == peaks.end() || appeal(*nearest) == 0) {
    throw InputError(
        fmt::format("There is no star within {:g} pixels of ({:g}, {:g}). Pick another.",
                    clickReach, click[0], click[1]));
  }
  if (const std::optional<Star> star = measureStar(grey, *nearest, clipped)) return *star;
  throw InputError(fmt::format(
      "The spot at ({:g}, {:g}) is saturated, cut by the frame or not shaped like a star. Pick "
      "another.",
      nearest->position[0], nearest->position[1]));
}

bool alike(const Star& a, const Star& b, double tolerance) {
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(a.sigma[axis] - b.sigma[axis]) > tolerance * b.sigma[axis]) return false;
  }
  return true;
}

// Stars share one shape, and galaxies, knots and close pairs are all wider. So the typical star is
// the narrowest that has a fair share of the bright objects for company.
Star typicalStar(std::vector<Star> stars) {
  const double faintest = stars[std::min(stars.size() - 1, enoughStars)].height / 10;
  std::erase_if(stars, [&](const Star& star) { return star.height < faintest; });
  stars.resize(std::min<std::size_t>(stars.size(), 40));
  std::ranges::sort(stars, {}, &Star::width);
  std::vector<double> company;
  company.reserve(stars.size());
  for (const Star& star : stars) {
    company.push_back(
        std::ranges::count_if(stars, [&](const Star& other) { return alike(other, star, 0.1); }));
  }
  const double most = std::ranges::max(company);
  const auto first =
      std::ranges::find_if(company, [&](double count) { return count > 0.6 * most; });
  return stars[first - company.begin()];
}

// Noise scatters the widths of faint stars to both sides.
Star middleStar(std::vector<Star> stars) {
  std::ranges::sort(stars, {}, &Star::width);
  return stars[(stars.size() - 1) / 2];
}

bool isolated(const Star& star, const std::vector<Peak>& peaks, const Shape& kernel) {
  return std::ranges::none_of(peaks, [&](const Peak& peak) {
    const double distance = planeDistance(peak.position, star.centre);
    return peak.height > 0.1 * star.height && distance > 2 * star.width() &&
           distance < kernel.width / 2.0 + star.width() &&
           std::abs(peak.position[2] - star.centre[2]) < kernel.depth / 2.0;
  });
}

std::vector<Star> starsLike(const Star& typical, std::vector<Star> stars, Field field) {
  std::erase_if(stars, [&](const Star& star) {
    return !alike(star, typical, field == Field::faint ? 0.5 : 0.18);
  });
  return stars;
}

// A plane or stack as it is searched: in single pixels, or in the means of `bin` × `bin`.
struct StarView {
  Field field = Field::usual;
  Index bin = 1;
  StarJudge& judge;
};

std::vector<Star> trustedStars(const Choice& choice, const Array<double>& grey,
                               const std::vector<Peak>& peaks, double clipped, const StarView& view,
                               const Progress& progress, PsfEstimate& estimate) {
  std::vector<std::string>& warnings = estimate.warnings;
  const Field field = view.field;
  const auto typicalOf = field == Field::faint ? middleStar : typicalStar;
  const auto count = static_cast<std::size_t>(*choice.number("count"));
  std::vector<Star> stars;
  if (isStretched(choice) && grey.shape().depth == 1) stars = faintStars(grey, peaks, clipped);
  if (stars.empty()) {
    stars = brightStars(grey, peaks, clipped, 40 + 3 * count, progress);
  } else {
    estimate.highestPeak = stars.front().height;
  }
  if (!stars.empty())
    stars = view.judge.starsAmong(stars, starsLike(typicalOf(stars), stars, field), grey, view.bin);
  if (stars.empty() && view.bin == 1 && grey.shape().depth == 1) {
    stars = undersampledStars(grey, peaks, clipped);
    // A few peaks of the noise pass too.
    if (stars.size() < std::max(enoughStars, peaks.size() / 8)) stars.clear();
  }
  if (stars.empty()) {
    throw NoStars(fmt::format(
        "No unsaturated star or bead was found in the picture.{} {}",
        view.judge.refusedAny()
            ? " Its bright spots are too wide or too uneven, as planets, galaxies and knots are."
            : "",
        grey.shape().depth == 1
            ? "Use `--psf seeing`, which needs none, or give a PSF file."
            : "Give a PSF file, or a formula such as `--psf gaussian:sigma=1.5`."));
  }
  const Star typical = typicalOf(stars);
  const Shape kernel = kernelFor(typical, choice, grey.shape());
  stars = starsLike(typical, std::move(stars), field);
  const auto crowded = std::stable_partition(
      stars.begin(), stars.end(), [&](const Star& star) { return isolated(star, peaks, kernel); });
  const auto alone = static_cast<std::size_t>(crowded - stars.begin());
  // Among many crowded stars the neighbours fall in different places, and are voted out.
  if (field == Field::faint) {
    // Noise is then the greater error, so every star is kept.
  } else if (alone >= enoughStars || (alone > 0 && stars.size() < 2 * enoughStars))
    stars.resize(alone);
  if (alone == 0) {
    warnings.emplace_back("Every star has a close neighbour, so the PSF may be too wide.");
  }
  if (stars.size() < std::min(count, enoughStars)) {
    warnings.push_back(fmt::format("The PSF rests on {} only, so check that it looks right.",
                                   stars.size() == 1 ? "one star" : "two stars"));
  }
  stars.resize(std::min(stars.size(), count));
  return stars;
}

// All three are centred on the grey star, so that they also undo a shift between the colours.
// Empty where a colour shows no stars.
Array<double> colourKernels(const Array<double>& data, const std::vector<Star>& stars,
                            const Shape& shape) {
  Array<double> kernels(shape.withChannels(3));
  for (Index colour = 0; colour < 3; ++colour) {
    const Array<double> kernel = averageStars(channelsOf(data, colour), stars, shape);
    if (!(finiteRange(kernel).high > 0)) return {};
    std::ranges::copy(kernel, kernels.row(0, 0, colour));
  }
  return kernels;
}

PsfEstimate fromStarsAsTheyAre(const Choice& choice, const Array<double>& data,
                               const Progress& progress, const StarView& view) {
  const double clipped = clippingLevel(data);
  const Array<double> grey = greyOfStars(data, clipped);
  const std::vector<Peak> peaks = findPeaks(grey, view.field == Field::crowded);

  PsfEstimate estimate{.choice = choice};
  const std::vector<Star> stars =
      choice.number("x") ? std::vector{clickedStar(grey, peaks, clipped,
                                                   {*choice.number("x"), *choice.number("y"), 0})}
                         : trustedStars(choice, grey, peaks, clipped, view, progress, estimate);
  estimate.psf = averageStars(grey, stars, kernelFor(stars.front(), choice, grey.shape()));
  if (finiteRange(estimate.psf).high <= 0) {
    throw NoStars("The stars do not rise above their surroundings. Give stars a larger size.");
  }
  if (data.shape().channels == 3)
    estimate.colours = colourKernels(data, stars, estimate.psf.shape());
  if (grey.shape().depth > 1 && !choice.number("size")) {
    if (auto hazy = beadsWithHaze(grey, stars, estimate.psf.shape()))
      estimate.psf = *std::move(hazy);
  }
  if (isStretched(choice) && grey.shape().depth == 1) {
    estimate.psf = withoutFalseWings(std::move(estimate.psf));
    estimate.colours = withoutFalseWings(std::move(estimate.colours));
  }
  for (const Star& star : stars) estimate.stars.push_back(star.centre);
  return estimate;
}

// Wide stars that are lost in the noise of single pixels stand out in the means of `bin` × `bin`.
PsfEstimate fromBinnedStars(const Choice& choice, const Array<double>& data, Index bin,
                            StarJudge& judge, const Progress& progress) {
  Array<double> means = blockMeans(data, bin);
  const double clipped = clippingLevel(data);
  for (Index channel = 0; channel < means.shape().channels; ++channel) {
    for (Index y = 0; y < bin * means.shape().height; ++y) {
      for (Index x = 0; x < bin * means.shape().width; ++x) {
        if (data(x, y, 0, channel) >= clipped) means(x / bin, y / bin, 0, channel) = NAN;
      }
    }
  }
  Choice coarse = choice;
  for (const char* key : {"x", "y", "size"}) {
    if (const auto value = choice.number(key))
      coarse.set(key, std::max(std::floor(*value / bin), 1.0));
  }
  PsfEstimate estimate = fromStarsAsTheyAre(coarse, means, progress, {Field::faint, bin, judge});
  // A star that is narrow even so may be a hot pixel.
  if (!(fullWidthOf(estimate.psf) > leastBinnedWidth))
    throw InputError("The stars are too narrow for this binning.");
  estimate.choice = Choice(choice).set("bin", static_cast<double>(bin));
  estimate.psf = resampled(estimate.psf, {1.0 / bin, 1.0 / bin, 1});
  estimate.colours = {};
  for (Position& centre : estimate.stars)
    centre = {(centre[0] + 0.5) * bin - 0.5, (centre[1] + 0.5) * bin - 0.5, 0};
  estimate.warnings.push_back(
      fmt::format("The stars are faint, so they were found and stacked in the means of {0} × {0} "
                  "pixels. The PSF is only a rough one.",
                  bin));
  return estimate;
}

bool canBin(const Shape& shape, Index bin) {
  return shape.depth == 1 && std::min(shape.width, shape.height) >= 16 * bin;
}

// Under the binning that finds the most stars.
std::optional<PsfEstimate> bestBinned(const Choice& choice, const Array<double>& data,
                                      StarJudge& judge, const Progress& progress) {
  std::optional<PsfEstimate> best;
  for (const Index bin : {2, 4, 8}) {
    if (!canBin(data.shape(), bin)) break;
    try {
      PsfEstimate estimate = fromBinnedStars(choice, data, bin, judge, progress);
      if (!best || estimate.stars.size() >= best->stars.size()) best = std::move(estimate);
    } catch (const InputError&) {
      continue;
    }
  }
  return best;
}

}  // namespace

Array<double> greyOfStars(const Array<double>& data, double clipped) {
  Array<double> grey = greyOf(data);
  for (Index i = 0; i < data.size(); ++i) {
    if (data[i] == clipped) grey[i % grey.size()] = clipped;
  }
  return grey;
}

std::vector<Star> brightStars(const Array<double>& grey, const std::vector<Peak>& peaks,
                              double clipped, std::size_t wanted, const Progress& progress) {
  std::vector<Star> stars;
  const std::size_t tries = std::min(peaks.size(), 5 * wanted);
  for (std::size_t i = 0; i < tries && stars.size() < wanted; ++i) {
    if (progress.stop.stop_requested() && !stars.empty()) break;
    progress.report(0.3 + 0.5 * stars.size() / wanted);
    const auto within = [&](const Star& star) {
      return planeDistance(star.centre, peaks[i].position) < 2 * star.width() &&
             std::abs(star.centre[2] - peaks[i].position[2]) <= 3 * star.sigma[2];
    };
    if (std::ranges::any_of(stars, within)) continue;
    if (const std::optional<Star> star = measureStar(grey, peaks[i], clipped))
      stars.push_back(*star);
  }
  return stars;
}

Shape kernelFor(const Star& star, const Choice& choice, const Shape& image) {
  const auto reaching = [](double reach, Index extent) {
    return 2 * std::min(static_cast<Index>(std::ceil(reach)), extent / 2) + 1;
  };
  const Index extent = std::max(image.width, image.height);
  Index size = reaching(kernelSigmas * std::max(star.sigma[0], star.sigma[1]), extent);
  if (const std::optional<double> given = choice.number("size")) {
    if (*given > extent + 1) {
      throw InputError(fmt::format("stars: size ({:g}) exceeds the picture, which is {}.", *given,
                                   describe(image)));
    }
    size = static_cast<Index>(*given);
  }
  return {size, size, reaching(5 * star.sigma[2], image.depth)};
}

PsfEstimate psfFromStars(const Choice& choice, const Array<double>& data, const Progress& progress,
                         const StarSearch& search) {
  const std::optional<double> x = choice.number("x");
  const std::optional<double> y = choice.number("y");
  if (x.has_value() != y.has_value()) {
    throw InputError("stars: give both x and y to pick one star, or neither to use them all.");
  }
  StarJudge judge(data);
  const StarView field{search.crowded ? Field::crowded : Field::usual, 1, judge};
  if (const auto bin = choice.number("bin")) {
    if (*bin == 1) return fromStarsAsTheyAre(choice, data, progress, field);
    if (!canBin(data.shape(), static_cast<Index>(*bin)))
      throw InputError(
          fmt::format("A picture of {} cannot be binned by {:g}.", describe(data.shape()), *bin));
    return fromBinnedStars(choice, data, static_cast<Index>(*bin), judge, progress);
  }
  PsfEstimate estimate{.choice = choice};
  try {
    estimate = fromStarsAsTheyAre(choice, data, progress, field);
  } catch (const InputError&) {
    if (auto binned = bestBinned(choice, data, judge, progress)) return *std::move(binned);
    throw;
  }
  const auto standsOut = [&](const Position& star) {
    return std::isfinite(fullWidthAt(data, star, data.shape().channels / 2));
  };
  if (!search.binsFaintStars || search.crowded || std::ranges::any_of(estimate.stars, standsOut))
    return estimate;
  std::optional<PsfEstimate> binned = bestBinned(choice, data, judge, progress);
  return binned && binned->stars.size() >= estimate.stars.size() ? *std::move(binned)
                                                                 : std::move(estimate);
}

}  // namespace proxlens
