#include "core/estimate/survey/ellipse.h"

#include <Eigen/Cholesky>
#include <cmath>

#include "core/base/random.h"

namespace proxlens {
namespace {

constexpr double flattestPlanet = 0.87;  // Saturn's axes are as 0.90 to 1.
constexpr int outlineDraws = 150;

// Least squares on x² + y² + B (x² − y²) + C xy + D x + E y + F = 0. A circle has no B and no C.
std::optional<Ellipse> ellipseThrough(const std::vector<LimbPoint>& points, bool circle) {
  if (points.size() < (circle ? 3U : 5U)) return std::nullopt;
  using Terms = Eigen::Matrix<double, 5, 1>;
  Eigen::Matrix<double, 5, 5> normal = Eigen::Matrix<double, 5, 5>::Identity() * 1e-9;
  Terms right = Terms::Zero();
  for (const LimbPoint& point : points) {
    const double x = point.x - points[0].x, y = point.y - points[0].y;
    const Terms terms(circle ? 0 : x * x - y * y, circle ? 0 : x * y, x, y, 1);
    normal.noalias() += terms * terms.transpose();
    right -= terms * (x * x + y * y);
  }
  const Terms fit = normal.ldlt().solve(right);
  const double xx = 1 + fit[0], yy = 1 - fit[0], xy = fit[1] / 2;
  const double determinant = xx * yy - xy * xy, spread = std::hypot(fit[0], xy);
  const double x = (xy * fit[3] - yy * fit[2]) / (2 * determinant);
  const double y = (xy * fit[2] - xx * fit[3]) / (2 * determinant);
  const double level = -fit[4] - (fit[2] * x + fit[3] * y) / 2;
  const double angle = std::atan2(-xy, -fit[0]) / 2;
  const Ellipse ellipse{points[0].x + x,
                        points[0].y + y,
                        std::sqrt(level / (1 - spread)),
                        std::sqrt(level / (1 + spread)),
                        std::cos(angle),
                        std::sin(angle)};
  if (!(ellipse.minor > flattestPlanet * ellipse.major)) return std::nullopt;
  return ellipse;
}

std::vector<LimbPoint> followers(std::vector<LimbPoint> points, const Ellipse& ellipse,
                                 double tolerance) {
  std::erase_if(points, [&](const LimbPoint& one) { return !follows(one, ellipse, tolerance); });
  return points;
}

struct Consensus {
  std::optional<Ellipse> ellipse;
  std::size_t count = 0;
};

Consensus bestOfDraws(const std::vector<LimbPoint>& outline, double tolerance, bool circle) {
  Random random(1);
  Consensus best;
  std::vector<LimbPoint> drawn(circle ? 3 : 5);
  for (int draw = 0; draw < outlineDraws; ++draw) {
    for (LimbPoint& point : drawn)
      point = outline[random.integer(0, static_cast<int>(outline.size()) - 1)];
    // Each better curve is fitted again to all that follow it.
    for (auto ellipse = ellipseThrough(drawn, circle); ellipse;) {
      const std::vector<LimbPoint> own = followers(outline, *ellipse, tolerance);
      if (own.size() <= best.count) break;
      best = {ellipse, own.size()};
      ellipse = ellipseThrough(own, circle);
    }
  }
  if (!best.ellipse) return best;
  if (const auto last = ellipseThrough(followers(outline, *best.ellipse, tolerance), circle))
    best.ellipse = last;
  return best;
}

}  // namespace

Ellipse::Foot Ellipse::footOf(double placeX, double placeY) const {
  const double along = ((placeX - x) * cosine + (placeY - y) * sine) / major;
  const double across = ((placeY - y) * cosine - (placeX - x) * sine) / minor;
  const double size = std::sqrt(along * along + across * across) + 1e-12;
  const double slopeAlong = along / major / size, slopeAcross = across / minor / size;
  const double slope = std::sqrt(slopeAlong * slopeAlong + slopeAcross * slopeAcross) + 1e-12;
  const double outX = (slopeAlong * cosine - slopeAcross * sine) / slope;
  const double outY = (slopeAlong * sine + slopeAcross * cosine) / slope;
  const double distance = (size - 1) / slope;
  return {{placeX - distance * outX, placeY - distance * outY, outX, outY}, distance};
}

bool follows(const LimbPoint& point, const Ellipse& ellipse, double tolerance) {
  const auto [foot, distance] = ellipse.footOf(point.x, point.y);
  return std::abs(distance) < tolerance && foot.outX * point.outX + foot.outY * point.outY > 0.9;
}

std::optional<Ellipse> fitOutline(const std::vector<LimbPoint>& outline, double tolerance) {
  std::vector<LimbPoint> some;
  for (std::size_t i = 0; i < outline.size(); i += outline.size() / 200 + 1)
    some.push_back(outline[i]);
  if (some.empty()) return std::nullopt;
  const Consensus circle = bestOfDraws(some, tolerance, true);
  const Consensus oval = bestOfDraws(some, tolerance, false);
  // Only a limb that goes nearly all the way round shows how flat it is.
  const bool flat = 10 * oval.count > 11 * circle.count && 10 * oval.count > 7 * some.size();
  return flat ? oval.ellipse : circle.ellipse;
}

}  // namespace proxlens
