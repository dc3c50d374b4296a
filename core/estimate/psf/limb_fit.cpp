#include "core/estimate/psf/limb_fit.h"

#include <Eigen/Cholesky>
#include <cmath>

#include "core/array/parallel.h"

namespace proxlens {
namespace {

constexpr std::size_t mostArcs = 20;
// Distances from the limb, in widths of the blur.
constexpr double skyReach = 3.5;
constexpr double bodyReach = 2.5;
constexpr double profileStep = 0.125;

// The mean of the pixels at one distance outside the limb.
struct ProfilePoint {
  double distance = 0;
  double level = 0;
  double weight = 0;
};

// A short stretch of the limb.
struct LimbArc {
  LimbPoint middle;
  double offset = 0;  // How far out the body really ends.
  std::vector<ProfilePoint> profile;
};

// Empty where pixels are lacking.
std::vector<ProfilePoint> profileAcross(const Array<double>& plane, const LimbArc& arc,
                                        double radius, double width) {
  const LimbPoint& middle = arc.middle;
  const double inner = arc.offset - std::min(bodyReach * width, 0.7 * radius);
  const double outer = arc.offset + skyReach * width;
  const double halfLength = std::min(0.3 * radius, std::max(12.0, 3 * width));
  const double reach = std::max(outer, -inner) + 2 * halfLength;
  std::vector<ProfilePoint> profile(std::lround((outer - inner) / width / profileStep) + 1);
  const auto clamped = [&](double place, int axis) {
    return std::clamp<Index>(std::lround(place), 0, plane.shape().extent(axis));
  };
  for (Index y = clamped(middle.y - reach, 1); y < clamped(middle.y + reach, 1); ++y) {
    for (Index x = clamped(middle.x - reach, 0); x < clamped(middle.x + reach, 0); ++x) {
      const double out = radius + (x - middle.x) * middle.outX + (y - middle.y) * middle.outY;
      const double along = (y - middle.y) * middle.outX - (x - middle.x) * middle.outY;
      const double distance = std::hypot(out, along) - radius;
      if (std::abs(along) * radius > halfLength * out || distance < inner || distance >= outer ||
          !std::isfinite(plane(x, y)))
        continue;
      ProfilePoint& point = profile[std::lround((distance - inner) / width / profileStep)];
      point = {point.distance + distance, point.level + plane(x, y), point.weight + 1};
    }
  }
  std::erase_if(profile, [](const ProfilePoint& point) { return point.weight == 0; });
  for (ProfilePoint& point : profile)
    point = {point.distance / point.weight, point.level / point.weight, point.weight};
  if (profile.size() < 12 || profile.back().distance < arc.offset + 1.5 * width ||
      profile.front().distance > (inner + arc.offset) / 2)
    return {};
  const auto [least, most] = std::ranges::minmax(profile, {}, &ProfilePoint::level);
  if (!(most.level > least.level)) return {};
  // Markings on the body disturb the profile in proportion to its light.
  for (ProfilePoint& point : profile) {
    point.level = (point.level - least.level) / (most.level - least.level);
    point.weight /= std::pow(point.level + 0.15, 2);
  }
  return profile;
}

using LimbTerms = Eigen::Matrix<double, 5, 1>;

// The profiles of a disc as bright as 1, μ and μ² under one seeing, where μ is the cosine of the
// angle at which its surface is seen. A level and a slope of the sky are the other two terms.
class BlurredLimb {
 public:
  BlurredLimb(const Seeing& seeing, double radius, double width)
      : step_(width / 24), width_(width), terms_(2 * middle + 1) {
    const double core = seeing.fullWidth / (2 * std::sqrt(std::pow(2, 1 / seeing.beta) - 1));
    const Index depth = std::min<Index>(2 * middle, std::lround(radius / step_));
    // The line spread function of a Moffat PSF.
    std::vector<double> spread(middle + depth + 1);
    for (Index i = 0; i < std::ssize(spread); ++i)
      spread[i] = std::pow(1 + std::pow((i + 0.5) * step_ / core, 2), 0.5 - seeing.beta) / core;
    const auto muAt = [&](double inside) {
      return std::sqrt(1 - std::pow(1 - std::min({inside, 4 * width, radius}) / radius, 2));
    };
    std::vector<Eigen::Vector3d> rings(depth);
    for (Index i = 0; i < depth; ++i) {
      const double inside = (i + 0.5) * step_, mu = muAt(inside) / muAt(HUGE_VAL);
      rings[i] = Eigen::Vector3d(1, mu, mu * mu) * std::sqrt(std::max(radius - inside, 0.0));
    }
    // A ring of radius t spreads to the radius r as a line does, times √(t / r).
    for (Index out = -middle; out <= middle; ++out) {
      Eigen::Vector3d sum = Eigen::Vector3d::Zero();
      for (Index i = 0; i < depth; ++i)
        sum += rings[i] * spread[out + i < 0 ? -out - i - 1 : out + i];
      sum *= step_ / std::sqrt(std::max(radius + out * step_, step_));
      terms_[middle + out] << sum[0], sum[1], sum[2], 1, out * step_ / width;
    }
  }

  // The least weighted sum of squares, for a body that ends this far out.
  double misfit(const std::vector<ProfilePoint>& profile, double offset) const {
    Eigen::Matrix<double, 5, 5> normal = Eigen::Matrix<double, 5, 5>::Identity() * 1e-9;
    LimbTerms right = LimbTerms::Zero();
    double squares = 0;
    for (const ProfilePoint& point : profile) {
      const double place =
          std::clamp((point.distance - offset) / step_ + middle, 0.0, 2 * middle - 1.0);
      const auto below = static_cast<std::size_t>(place);
      const LimbTerms terms = terms_[below] + (place - below) * (terms_[below + 1] - terms_[below]);
      normal.noalias() += (point.weight * terms) * terms.transpose();
      right += point.weight * point.level * terms;
      squares += point.weight * point.level * point.level;
    }
    LimbTerms fit = normal.ldlt().solve(right);
    // No light is negative.
    if (fit[0] < 0) {
      normal(0, 0) *= 1e12;
      fit = normal.ldlt().solve(right);
    }
    return std::max(squares - fit.dot(right), 1e-9 * squares);
  }

  struct Match {
    double offset = 0;
    double misfit = HUGE_VAL;
  };
  Match match(const LimbArc& arc) const {
    Match best{arc.offset};
    const auto consider = [&](double offset) {
      if (const double own = misfit(arc.profile, offset); own < best.misfit) best = {offset, own};
    };
    for (int i = -4; i <= 4; ++i) consider(arc.offset + i * width_ / 6);
    for (const double divisor : {12, 24, 48, 96, 192}) {
      const double centre = best.offset;
      consider(centre - width_ / divisor);
      consider(centre + width_ / divisor);
    }
    return best;
  }

 private:
  static constexpr Index middle = 108;

  double step_;
  double width_;
  std::vector<LimbTerms> terms_;
};

// Tries widths around `width`, and moves each arc to where the best of them ends the body.
Seeing bestSeeing(std::vector<LimbArc>& arcs, double radius, double width,
                  const std::vector<double>& factors, const std::vector<double>& betas) {
  std::vector<Seeing> trials;
  for (const double beta : betas) {
    for (const double factor : factors) trials.push_back({factor * width, beta});
  }
  // Each arc has an unknown variance of its own, so the logarithms of the misfits add up.
  std::vector<double> costs(trials.size());
  parallelFor(std::ssize(trials), [&](Index i, int) {
    const BlurredLimb limb(trials[i], radius, width);
    for (const LimbArc& arc : arcs) costs[i] += std::log(limb.match(arc).misfit);
  });
  const Seeing best = trials[std::ranges::min_element(costs) - costs.begin()];
  const BlurredLimb limb(best, radius, width);
  for (LimbArc& arc : arcs) arc.offset = limb.match(arc).offset;
  return best;
}

}  // namespace

std::optional<Seeing> fitLimb(const Array<double>& plane, const Planet& planet) {
  std::vector<LimbArc> arcs;
  for (std::size_t i = 0; i < planet.limb.size(); i += planet.limb.size() / mostArcs + 1)
    arcs.push_back({planet.limb[i]});
  const auto measure = [&](double width) {
    for (LimbArc& arc : arcs) arc.profile = profileAcross(plane, arc, planet.radius, width);
    std::erase_if(arcs, [](const LimbArc& arc) { return arc.profile.empty(); });
    return arcs.size() >= 4;
  };
  // The first guess may be far too wide, since it was made on blocks of pixels.
  constexpr double narrowestProfile = 1.5;
  Seeing seeing{planet.softness, 3};
  for (int round = 0; round < 5; ++round) {
    const double width = std::max(seeing.fullWidth, narrowestProfile);
    if (!measure(width)) return std::nullopt;
    seeing = bestSeeing(arcs, planet.radius, width, {0.5, 0.65, 0.8, 1, 1.25}, {3});
    if (round > 0 && seeing.fullWidth > 0.7 * width) break;
  }
  const double width = std::max(seeing.fullWidth, narrowestProfile);
  if (!measure(width)) return std::nullopt;
  return bestSeeing(arcs, planet.radius, width,
                    {0.55, 0.65, 0.73, 0.8, 0.85, 0.9, 0.95, 1, 1.05, 1.1, 1.16, 1.23},
                    {2, 2.5, 3, 4, 6});
}

}  // namespace proxlens
