#include "core/blind/varying/variation.h"

#include <cmath>
#include <limits>
#include <numbers>

#include "core/blind/search/kernel_search.h"
#include "core/blind/varying/camera_poses.h"
#include "core/blind/varying/soft_corners.h"

namespace proxlens {
namespace {

// The thresholds were fitted on simulated and on sharp photographs. Lengths are in pixels of the
// scale in hand.

// The search for a roll begins on the scale where the furthest corner is this far away.
constexpr double firstReach = 110;
// A long strip is narrower than this there, and its few rows would fit any roll.
constexpr double narrowestStart = 24;
// How far the roll moves that corner, as a standard deviation: before the finest scale, after a few
// steps on it, and in the end.
constexpr std::array leastRolls{0.35, 0.55, 0.7};
// By how much less the network must doubt the field than the one with the opposite roll.
constexpr double leastLead = 0.048;
// A field that it doubts this much more than the uniform kernel has gone astray on a coarse scale.
constexpr double greatestSetback = 0.06;
// The σ of the corners after two steps, and in the end. More than the greatest is depth of field.
constexpr std::array leastSoftness{1.2, 1.7};
constexpr double greatestLensSoftness = 4.5;
// The gain in decibels for each unit of doubt, and the most that is expected.
constexpr double gainOfLead = 20;
constexpr double greatestGain = 3;

using Doubts = std::vector<Patches::Doubt>;

double meanDrop(const Doubts& before, const Doubts& after) {
  double drop = 0;
  for (std::size_t i = 0; i < before.size(); ++i)
    drop += before[i].weight * (before[i].doubt - after[i].doubt);
  return drop;
}

// The mean doubt towards each corner that has edges, from the least up.
std::vector<double> byCorner(const Doubts& doubts, const Shape& picture) {
  const Place middle(picture.width / 2.0, picture.height / 2.0);
  std::array<double, 4> sums{}, weights{};
  for (const auto& [place, doubt, weight] : doubts) {
    const Place outward = (place - middle) / std::abs(middle);
    if (std::abs(outward) < 0.45) continue;
    const int corner = (outward.real() > 0 ? 1 : 0) + (outward.imag() > 0 ? 2 : 0);
    sums[corner] += weight * doubt;
    weights[corner] += weight;
  }
  std::vector<double> means;
  for (std::size_t corner = 0; corner < sums.size(); ++corner) {
    if (weights[corner] > 0) means.push_back(sums[corner] / weights[corner]);
  }
  std::ranges::sort(means);
  return means;
}

// A lens is soft in every direction from the middle. A subject in front of a soft background leaves
// some outer part sharp.
bool allCornersAgree(Doubts drops, const Doubts& after, const Shape& picture) {
  for (std::size_t i = 0; i < after.size(); ++i) drops[i].doubt -= after[i].doubt;
  const std::vector<double> corners = byCorner(drops, picture);
  return corners.size() >= 3 && corners[0] > 0.05;
}

// Nodes about this many pixels apart.
Shape gridWith(double spacing, const Shape& picture) {
  const auto count = [&](Index length) {
    return std::clamp<Index>(static_cast<Index>(std::ceil(length / spacing)) + 1, 3, 17);
  };
  return {count(picture.width), count(picture.height)};
}

class VaryingSearch {
 public:
  VaryingSearch(const Scene& scene, const Rivals& rivals, const Rival& start,
                const VariationSearch& search, const Progress& progress)
      : scene_(scene),
        start_(start),
        scale_(rivals.scale),
        limit_(rivals.limit),
        grid_(search.grid),
        insistent_(search.grid || search.number),
        progress_(progress) {}

  Rival rolled() const {
    const Shape& shape = scene_.shape();
    // A patch must be several kernels wide, and still a small part of the frame.
    if (!insistent_ && 5 * sideOf(start_.kernel) > scale_ * scene_.shortSide()) return {};
    // The uniform kernel is that of the part on which it was found.
    const Region seen =
        scene_.detail(static_cast<Index>(viewSide(sideOf(start_.kernel), true) / scale_));
    const Place origin(seen.x + seen.width / 2.0, seen.y + seen.height / 2.0);
    const double reach = std::hypot(std::max(origin.real(), shape.width - origin.real()),
                                    std::max(origin.imag(), shape.height - origin.imag()));
    const auto coarsest =
        std::max<long>(std::lround(2 * std::log2(reach * scale_ / firstReach)), 1);
    const auto scaleOf = [&](long level) { return scale_ * std::exp2(-level / 2.0); };
    if (!insistent_ && scaleOf(coarsest) * scene_.shortSide() < narrowestStart) return {};
    CameraPoses poses(startOn(scaleOf(coarsest)), scaleOf(coarsest), origin, reach);
    const auto field = [&](Place place) {
      return withinLimit(poses.kernelAt(place), poses.scale());
    };
    std::optional<Patches> patches;
    const auto improve = [&](int steps, const KernelPenalties& penalties) {
      for (int step = 0; step < steps && !stopped(); ++step) {
        poses.makeRoom(patches->widestKernel());
        const Index side = std::min(poses.side(0.5), patches->widestKernel());
        poses.fit(patches->observe(field, side), penalties);
      }
    };
    const auto givesUp = [&](std::size_t stage, long level) {
      return stopped() ||
             (!insistent_ && poses.roll() * reach * scaleOf(level) < leastRolls[stage]);
    };
    for (long level = coarsest; level >= 0; --level) {
      if (level < coarsest) poses.zoomTo(scaleOf(level));
      poses.makeRoom(std::numeric_limits<Index>::max());
      patches.emplace(scene_, start_.light, scaleOf(level), poses.side(0.3), progress_.stop);
      if (level > 0) improve(level == coarsest ? 6 : 2, {});
      if (level == 1 && givesUp(0, level)) return {};
      progress_.report(0.4 * std::exp2(-level));
    }
    improve(2, lightPenalties);
    if (givesUp(1, 0)) return {};
    progress_.report(0.6);
    improve(3, lightPenalties);
    if (givesUp(2, 0)) return {};
    poses.centre();

    // The opposite roll gives kernels that are just as wide, so only their shapes decide.
    const Doubts doubts = patches->doubts(field, 1);
    Place middle;
    for (const Patches::Doubt& patch : doubts) middle += patch.weight * patch.place;
    const Doubts opposite =
        patches->doubts([&](Place place) { return field(2.0 * middle - place); }, 1);
    // From one node to the next, the usual roll moves a point by a third of a pixel.
    const Shape grid =
        grid_.value_or(gridWith(0.35 / scale_ / std::max(poses.roll(), 1e-6), shape));
    double lead = meanDrop(opposite, doubts) - leastLead;
    if (lead > 0) {
      const Kernel uniform = startOn(scale_);
      const Doubts before = patches->doubts([&](Place) { return Kernel(uniform); }, 1);
      if (meanDrop(before, doubts) < -greatestSetback) lead = -leastLead;
    }
    // A steady roll has a range of √12 standard deviations.
    return rivalOf(field, grid,
                   {Variation::Kind::roll, std::sqrt(12) * poses.roll() * 180 / std::numbers::pi},
                   judged(lead));
  }

  Rival softened() const {
    const Shape& shape = scene_.shape();
    const Kernel uniform = startOn(scale_);
    if (!insistent_ && spreadOf(uniform).longest > greatestLensSoftness) return {};
    SoftCorners lens(uniform, shape);
    const auto field = [&](Place place) { return withinLimit(lens.kernelAt(place), scale_); };
    Patches patches(scene_, start_.light, scale_, lens.side(), progress_.stop);
    for (int step = 1; step <= 5; ++step) {
      lens.fit(patches.observe(field, std::min(lens.side(), patches.widestKernel())));
      const double least = step < 2 ? 0.5 : leastSoftness[step < 4 ? 0 : 1];
      const bool unlikely = lens.softness() < least || lens.softness() > greatestLensSoftness;
      if (stopped() || (unlikely && !insistent_)) return {};
    }
    const Place middle(shape.width / 2.0, shape.height / 2.0);
    const Doubts doubts = patches.doubts(field, 2);
    const Doubts asMiddle = patches.doubts([&](Place) { return field(middle); }, 2);
    const Doubts asStart = patches.doubts([&](Place) { return Kernel(uniform); }, 2);
    const double lead =
        std::min(meanDrop(asMiddle, doubts) - 0.09, meanDrop(asStart, doubts) - 0.15);
    const Judgement judgement =
        judged(allCornersAgree(asMiddle, doubts, shape) ? lead / 4 : -leastLead);
    // Far parts of a scene are often a little out of focus themselves.
    lens.narrow(0.9);
    constexpr double fullWidthOverSigma = 2.35482;
    return rivalOf(field, grid_.value_or(Shape{9, 9}),
                   {Variation::Kind::corners, fullWidthOverSigma * lens.softness() / scale_},
                   judgement);
  }

 private:
  bool stopped() const { return progress_.stop.stop_requested(); }
  Kernel startOn(double scale) const {
    return confined(centredOnMass(zoomed(start_.kernel, scale / scale_)), limit_.on(scale));
  }
  // The kernels of a field share their origin, so each is cut about that.
  Kernel withinLimit(Kernel kernel, double scale) const {
    return sideOf(kernel) > limit_.on(scale) ? framed(kernel, limit_.on(scale)) : std::move(kernel);
  }

  // That of the start, changed by what the network's `lead` is worth.
  Judgement judged(double lead) const {
    const double bonus = std::min(gainOfLead * lead, greatestGain);
    Judgement judgement = start_.judgement;
    // Where a grid was asked for, the bonus only ranks the two that vary.
    judgement.gain += grid_ && bonus < 0 ? bonus / 100 : bonus;
    return judgement;
  }

  Rival rivalOf(KernelField field, const Shape& grid, Variation variation,
                Judgement judgement) const {
    // It would only crowd out a candidate of another kind.
    if (!insistent_ && judgement.gain < start_.judgement.gain) return {};
    const Shape& shape = scene_.shape();
    return {.light = start_.light,
            .kernel = trimmed(field({shape.width / 2.0, shape.height / 2.0})),
            .judgement = judgement,
            .variation = variation,
            .varying = blurOnGrid(field, scale_, grid, shape, limit_)};
  }

  const Scene& scene_;
  const Rival& start_;
  double scale_;
  SizeLimit limit_;
  std::optional<Shape> grid_;
  bool insistent_;  // It gives nothing up.
  const Progress& progress_;
};

}  // namespace

void addVaryingRivals(Rivals& rivals, const Scene& scene, const VariationSearch& search,
                      const Progress& progress) {
  const Rival start =
      std::ranges::max(rivals.all, {}, [](const Rival& rival) { return rival.judgement.gain; });
  const VaryingSearch varying(scene, rivals, start, search, progress);
  const auto wanted = [&] {
    return !progress.stop.stop_requested() &&
           (!search.number || *search.number == std::ssize(rivals.all) + 1);
  };
  const Rival& rolled =
      rivals.all.emplace_back(search.roll && wanted() ? varying.rolled() : Rival{});
  const bool explained = !search.number && rolled.judgement.gain > start.judgement.gain + 1.5;
  progress.report(0.8);
  rivals.all.push_back(search.corners && wanted() && !explained ? varying.softened() : Rival{});
}

}  // namespace proxlens
