#include "core/estimate/psf/star_field.h"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/estimate/plane.h"
#include "core/estimate/psf/smooth_field.h"
#include "core/estimate/psf/star_average.h"
#include "core/estimate/psf/stars.h"
#include "core/estimate/statistics.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

// These are set by judgement.
constexpr std::size_t mostStars = 500;
constexpr Index mostStampValues = 10'000'000;
constexpr Index starsForEachTerm = 3;
constexpr Degrees highestDegrees{6, 3};
constexpr Index zonesAlong = 4;
constexpr std::size_t neighbours = 6;
// More terms must lower the error of prediction by this share; the first ones, by the second.
constexpr double leastGain = 0.02;
constexpr double leastFirstGain = 0.1;
// Stars differ from the field by this share of their peak, however bright they are.
constexpr double leastError = 0.004;

// The brightest of each zone in turn, so that a cluster does not stand for the whole frame.
std::vector<Peak> fromAllZones(const std::vector<Peak>& peaks, const Shape& shape) {
  std::array<int, zonesAlong * zonesAlong> taken{};
  std::vector<std::pair<int, Peak>> ranked;
  for (const Peak& peak : peaks) {
    const auto zone = [&](int axis) {
      return static_cast<Index>(peak.position[axis]) * zonesAlong / shape.extent(axis);
    };
    ranked.emplace_back(taken[zone(1) * zonesAlong + zone(0)]++, peak);
  }
  std::ranges::stable_sort(ranked, {}, &std::pair<int, Peak>::first);
  std::vector<Peak> ordered(ranked.size());
  std::ranges::transform(ranked, ordered.begin(), &std::pair<int, Peak>::second);
  return ordered;
}

Position placeIn(const Shape& shape, const Star& star) {
  Position place{};
  for (int axis = 0; axis < shape.axes(); ++axis)
    place[axis] = 2 * star.centre[axis] / (shape.extent(axis) - 1.0) - 1;
  return place;
}

// Galaxies, knots and close pairs are wider than the stars around them, and hot pixels narrower.
std::vector<Star> likeTheirNeighbours(const std::vector<Star>& stars, const Shape& shape) {
  std::vector<Star> kept;
  for (const Star& star : stars) {
    const Position place = placeIn(shape, star);
    std::vector<std::pair<double, double>> others;
    for (const Star& other : stars) {
      const Position there = placeIn(shape, other);
      if (&other == &star) continue;
      others.emplace_back(std::hypot(there[0] - place[0], there[1] - place[1], there[2] - place[2]),
                          other.width());
    }
    std::ranges::sort(others);
    std::vector<double> widths;
    for (std::size_t i = 0; i < std::min(others.size(), neighbours); ++i)
      widths.push_back(others[i].second);
    const double ratio = widths.empty() ? 1 : star.width() / quantile(widths, 0.4);
    if (ratio > 0.7 && ratio < 1.4) kept.push_back(star);
  }
  return kept;
}

// The stars' pictures, each of unit flux, as the fit makes them agree.
class Stamps {
 public:
  Stamps(const Array<double>& plane, const std::vector<Star>& stars, const Shape& kernel) {
    std::vector<std::optional<Stamp>> cut(stars.size());
    parallelFor(std::ssize(stars),
                [&](Index i, int) { cut[i] = stampOf(plane, stars[i], stars[i].sigma, kernel); });
    for (std::size_t i = 0; i < stars.size(); ++i) {
      if (!cut[i]) continue;
      stars_.push_back(stars[i]);
      places_.push_back(placeIn(plane.shape(), stars[i]));
      measured_.push_back(std::move(*cut[i]));
    }
    if (measured_.empty()) return;
    // To begin with, what lies far above the median star is a neighbour.
    Array<double> typical(kernel);
    parallelFor(typical.size(), [&](Index voxel, int) {
      std::vector<double> values;
      for (const Stamp& stamp : measured_) {
        if (std::isfinite(stamp.light[voxel])) values.push_back(stamp.light[voxel]);
      }
      typical[voxel] = values.empty() ? 0 : median(values);
    });
    mend(std::vector(measured_.size(), typical), 0.25);
  }

  const std::vector<Star>& stars() const { return stars_; }
  Index count() const { return std::ssize(stars_); }

  // The fit, and the stars in its light, in turn. A star is held against the fit of the others.
  void settle(Degrees degrees) {
    for (const double slack : {0.1, 0.04, 0.02}) {
      const std::vector<Array<double>> fits = fromTheOthers(degrees);
      mend(fits, slack);
      std::vector<double> misfits = misfitsTo(fits);
      const double usual = median(misfits);
      for (Index i = 0; i < count(); ++i) weights_[i] /= std::max(misfits[i] / (3 * usual), 1.0);
    }
  }

  // The mean logarithm of the squared error with which the others predict a star.
  double crossValidation(Degrees degrees) const {
    double sum = 0;
    for (const double misfit : misfitsTo(fromTheOthers(degrees))) sum += std::log(misfit + 1e-12);
    return sum / static_cast<double>(count());
  }

  std::vector<Array<double>> kernelsOn(const Shape& grid, Degrees degrees) const {
    const Array<double> influences = SmoothField(places_, weights_, degrees).influencesOn(grid);
    std::vector<Array<double>> kernels(grid.voxels());
    parallelFor(grid.voxels(), [&](Index node, int) {
      double variance = 0;
      for (Index i = 0; i < count(); ++i) variance += std::pow(influences(i, node) * noises_[i], 2);
      Array<double> kernel = weightedSum(influences.row(node), pictures_);
      calmWings(kernel, Array<double>(kernel.shape(), std::sqrt(variance)));
      kernels[node] = normalised(std::move(kernel));
    });
    return kernels;
  }

 private:
  // Leaving one out turns the residual r into r / (1 − leverage).
  std::vector<Array<double>> fromTheOthers(Degrees degrees) const {
    const SmoothField field(places_, weights_, degrees);
    std::vector<Array<double>> fits = field.atStars(pictures_);
    for (Index i = 0; i < count(); ++i) {
      const double stretch = 1 / std::max(1 - field.leverage(i), 0.01);
      combine(1 - stretch, pictures_[i], stretch, fits[i], fits[i]);
    }
    return fits;
  }

  // Over the star itself, since its surroundings are mostly noise; in units of its own error.
  std::vector<double> misfitsTo(const std::vector<Array<double>>& fits) const {
    std::vector<double> misfits(fits.size());
    for (Index i = 0; i < count(); ++i) {
      double sum = 0;
      for (const Index voxel : cores_[i]) sum += std::pow(pictures_[i][voxel] - fits[i][voxel], 2);
      misfits[i] = sum / static_cast<double>(cores_[i].size()) / variances_[i];
    }
    return misfits;
  }

  // Scales each star to its fit, which takes the place of what is missing or belongs to a
  // neighbour. The fit may be wrong by `slack` times its peak near the star.
  void mend(const std::vector<Array<double>>& fits, double slack) {
    pictures_.resize(fits.size());
    for (auto* values : {&noises_, &variances_, &weights_}) values->resize(fits.size());
    cores_.resize(fits.size());
    parallelFor(count(), [&](Index i, int) {
      const Array<double>& fit = fits[i];
      const auto& [light, noise] = measured_[i];
      const Shape& shape = fit.shape();
      const double peak = std::ranges::max(fit);
      std::vector<double> nearness(fit.size());
      double ofFit = 0, ofStar = 0;
      cores_[i].clear();
      for (Index voxel = 0; voxel < fit.size(); ++voxel) {
        const std::array<Index, 3> offset{voxel % shape.width - shape.width / 2,
                                          voxel / shape.width % shape.height - shape.height / 2,
                                          voxel / (shape.width * shape.height) - shape.depth / 2};
        const auto along = [&](int axis) {
          return offset[axis] / std::max(stars_[i].sigma[axis], 0.5);
        };
        const double distance = std::hypot(along(0), along(1), along(2));
        nearness[voxel] = 1 / (1 + std::pow(distance / 3, 4));
        if (distance > 3) continue;
        cores_[i].push_back(voxel);
        ofFit += std::isfinite(light[voxel]) ? fit[voxel] : 0;
        ofStar += std::isfinite(light[voxel]) ? light[voxel] : 0;
      }
      const double total = std::accumulate(fit.begin(), fit.end(), 0.0);
      const double scale = ofFit > 0 && ofStar > 0 && total > 0 ? ofFit / ofStar : 1;
      const double unit = total > 0 ? 1 / total : 1;
      Array<double>& picture = pictures_[i] = fit;
      for (Index voxel = 0; voxel < fit.size(); ++voxel) {
        const double limit =
            4 * scale * noise + 2 * slack * peak * nearness[voxel] + 0.3 * std::abs(fit[voxel]);
        if (scale * light[voxel] - fit[voxel] <= limit) picture[voxel] = scale * light[voxel];
        picture[voxel] *= unit;
      }
      noises_[i] = unit * scale * noise;
      variances_[i] = std::pow(noises_[i], 2) + std::pow(leastError * unit * peak, 2);
      weights_[i] = 1 / variances_[i];
    });
  }

  std::vector<Star> stars_;
  std::vector<Position> places_;
  std::vector<Stamp> measured_;
  std::vector<Array<double>> pictures_;
  std::vector<std::vector<Index>> cores_;
  std::vector<double> noises_;
  std::vector<double> variances_;
  std::vector<double> weights_;
};

// From the fewest terms up.
std::vector<Degrees> degreesFor(Index stars, const Shape& shape) {
  std::vector<Degrees> all;
  for (int axial = 0; axial <= (shape.depth > 1 ? highestDegrees.axial : 0); ++axial) {
    for (int lateral = 0; lateral <= highestDegrees.lateral; ++lateral) {
      if (Degrees{lateral, axial}.terms() * starsForEachTerm <= stars)
        all.push_back({lateral, axial});
    }
  }
  std::ranges::stable_sort(all, {}, &Degrees::terms);
  return all;
}

Degrees bestDegrees(const Stamps& stamps, const std::vector<Degrees>& all) {
  Degrees best;
  double least = stamps.crossValidation(best) - (leastFirstGain - leastGain);
  for (const Degrees degrees : all) {
    const double error = stamps.crossValidation(degrees);
    if (error >= least - leastGain) continue;
    least = error;
    best = degrees;
  }
  return best;
}

// Two cells for each degree follow a polynomial closely.
Shape gridFor(Degrees degrees, const Shape& shape) {
  const auto nodes = [](int degree, Index length) {
    return std::min<Index>(degree < 2 ? degree + 1 : std::min(2 * degree + 1, 9), length);
  };
  return {nodes(degrees.lateral, shape.width), nodes(degrees.lateral, shape.height),
          nodes(degrees.axial, shape.depth)};
}

// One that holds nearly all of the stars.
Shape kernelForAll(const std::vector<Star>& stars, const Choice& choice, const Shape& shape) {
  Star wide{};
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> sigmas(stars.size());
    std::ranges::transform(stars, sigmas.begin(),
                           [&](const Star& star) { return star.sigma[axis]; });
    wide.sigma[axis] = quantile(sigmas, 0.9);
  }
  return kernelFor(wide, choice, shape);
}

}  // namespace

StarField fitStarField(const Choice& choice, const Array<double>& data, const FieldRequest& request,
                       const Progress& progress) {
  const Shape& shape = data.shape();
  const double clipped = clippingLevel(data);
  const Array<double> grey = greyOfStars(data, clipped);
  std::vector<Peak> peaks = findPeaks(grey, request.crowded);
  std::erase_if(peaks, [&](const Peak& peak) {
    return peak.height > request.highestPeak.value_or(HUGE_VAL);
  });
  std::vector<Star> stars = likeTheirNeighbours(
      brightStars(grey, fromAllZones(peaks, shape), clipped, mostStars, {.stop = progress.stop}),
      shape);
  const auto tooFew = [](Index count) {
    return StarField{
        .reason = {"few-stars", fmt::format("With {} usable stars or beads, no change of the PSF "
                                            "can be measured, so one kernel serves.",
                                            count)}};
  };
  if (stars.empty() || progress.stop.stop_requested()) return tooFew(0);
  const Shape kernel = kernelForAll(stars, choice, shape);
  stars.resize(
      std::min<std::size_t>(stars.size(), std::max<Index>(mostStampValues / kernel.size(), 12)));
  Stamps stamps(grey, stars, kernel);
  const std::vector<Degrees> possible = degreesFor(stamps.count(), shape);
  if (possible.size() < 2) return tooFew(stamps.count());
  stamps.settle(bestDegrees(stamps, possible));
  const Degrees degrees = bestDegrees(stamps, possible);
  if (degrees.terms() == 1) {
    return {.reason = {"cross-validation",
                       fmt::format("One kernel predicts the {} stars or beads as well as a field "
                                   "that varies does.",
                                   stamps.count())}};
  }
  stamps.settle(degrees);

  const Shape grid = request.grid.value_or(gridFor(degrees, shape));
  std::vector<Blur> channels;
  for (Index colour = 0; request.coloursApart && colour < shape.channels; ++colour) {
    Stamps own(channelsOf(data, colour), stamps.stars(), kernel);
    if (own.count() < degrees.terms()) break;
    own.settle(degrees);
    channels.emplace_back(grid, own.kernelsOn(grid, degrees), wholeRegion(shape));
  }
  StarField field{std::ssize(channels) == shape.channels
                      ? joinedChannels(channels)
                      : Blur(grid, stamps.kernelsOn(grid, degrees), wholeRegion(shape))};
  const auto isDark = [](const Array<double>& node) { return !(std::ranges::max(node) > 0); };
  if (std::ranges::any_of(field.blur.nodes(), isDark)) return tooFew(stamps.count());
  for (const Star& star : stamps.stars()) field.stars.push_back(star.centre);
  field.reason = {
      "cross-validation",
      fmt::format("Each of {} stars or beads is predicted best from the others by a PSF that "
                  "changes with degree {} across the frame{}.",
                  stamps.count(), degrees.lateral,
                  shape.depth > 1 ? fmt::format(" and {} in depth", degrees.axial) : "")};
  return field;
}

}  // namespace proxlens
