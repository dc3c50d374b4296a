#include "core/blind/fusion/streaks.h"

#include <cmath>
#include <numbers>

#include "core/blind/fusion/wiener_change.h"
#include "core/operators/boundary.h"
#include "core/operators/resampling.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

// These were fitted on simulated subjects that move. Lengths are in pixels. A longer streak is
// found on a smaller scale.
constexpr double shortestStreak = 4.2, longestStreak = 36;
constexpr int mostStreaks = 3;
constexpr float leastUnexplained = 0.4F;
constexpr double partRadius = 70;
// How far the network's angle, in radians, and the logarithm of its length may be out.
constexpr double angleError = 0.2, lengthError = 0.8;
constexpr Index fitSide = 256;

double bell(double deviations) {
  return std::exp(-deviations * deviations / 2);
}

// A part of the tile that moved as one.
struct MovingPart {
  Index x = 0, y = 0;    // Its likeliest cell.
  Array<float> weights;  // For each cell, up to 1.
  Place movement;        // As the network gives it.
};

// It takes the part out of `unexplained`.
std::optional<MovingPart> takeMovingPart(Array<float>& unexplained, const Array<float>& movement) {
  const Shape& cells = unexplained.shape();
  const Array<float> broad = smoothedPlanes(unexplained, 5);
  const Index peak = std::ranges::max_element(broad) - broad.begin();
  if (broad[peak] < leastUnexplained) return std::nullopt;
  MovingPart part{peak % cells.width, peak / cells.width, Array<float>(cells)};
  const auto movementAt = [&](Index i) { return Place(movement[i], movement[cells.size() + i]); };
  const auto nearness = [&](Index i, double radius) {
    const Index y = i / cells.width;
    return bell(FusionNetwork::cell * std::hypot(i % cells.width - part.x, y - part.y) / radius);
  };
  Place direction;
  for (Index i = 0; i < cells.size(); ++i)
    direction += std::pow(unexplained[i], 4) * nearness(i, partRadius / 2) * movementAt(i);
  double total = 0;
  for (Index i = 0; i < cells.size(); ++i) {
    const double alike = bell(std::arg(movementAt(i) * std::conj(direction)));
    const double weight = std::pow(unexplained[i], 4) * alike * nearness(i, partRadius);
    part.weights[i] = static_cast<float>(weight);
    part.movement += weight * movementAt(i);
    total += weight;
    unexplained[i] *= static_cast<float>(1 - std::sqrt(alike) * nearness(i, 1.5 * partRadius));
  }
  part.movement /= total;
  part.weights = smoothedPlanes(part.weights, 1.5);
  const float most = std::ranges::max(part.weights);
  for (float& weight : part.weights) weight /= most;
  return part;
}

// The part's fine detail, with even contrast, so that a sharp edge at its border counts little.
Array<float> detailOfPart(const Array<float>& luma, const MovingPart& part) {
  constexpr Index cell = FusionNetwork::cell;
  const Shape& shape = luma.shape();
  const Index width = std::min(fitSide, shape.width), height = std::min(fitSide, shape.height);
  const Region cells{
      std::clamp<Index>(part.x - width / 2 / cell, 0, (shape.width - width) / cell),
      std::clamp<Index>(part.y - height / 2 / cell, 0, (shape.height - height) / cell), 0,
      width / cell, height / cell};
  Array<float> detail = crop(luma, {cell * cells.x, cell * cells.y, 0, width, height});
  const Array<float> smooth = smoothedPlanes(detail, 0.8);
  Array<float> power(Shape{cells.width, cells.height});
  for (Index i = 0; i < detail.size(); ++i) {
    detail[i] -= smooth[i];
    power(i % width / cell, i / width / cell) += detail[i] * detail[i] / (cell * cell);
  }
  power = smoothedPlanes(power, 3);
  Array<float> weights = crop(part.weights, cells);
  for (Index i = 0; i < weights.size(); ++i) weights[i] /= std::sqrt(power[i] + 3.5e-5F);
  Array<float> padded(Shape{fitSide, fitSide});
  for (Index y = 0; y < height; ++y) {
    interpolateCells(weights, 0, y, {padded.row(y), static_cast<std::size_t>(width)});
    for (Index x = 0; x < width; ++x) padded(x, y) *= detail(x, y);
  }
  return padded;
}

// The lags up to the longest streak, about the middle, less their smooth part.
Array<float> cepstrumOf(const Array<float>& detail) {
  const PeriodicPlane plane(detail.shape());
  const auto distance = [](Index i, Index width) {
    const Index x = i % width, y = i / width;
    return std::hypot(std::min(x, fitSide - x), std::min(y, fitSide - y));
  };
  Spectrum spectrum = plane.forward(detail);
  for (std::complex<float>& value : spectrum) value = std::norm(value);
  // A window on the lags averages the power over neighbouring frequencies.
  Array<float> lags = plane.inverse(spectrum);
  const float least = 1e-4F * lags[0] + 1e-20F;
  for (Index i = 0; i < lags.size(); ++i)
    lags[i] *= static_cast<float>(bell(distance(i, fitSide) / 40));
  spectrum = plane.forward(lags);
  for (Index i = 0; i < spectrum.size(); ++i) {
    const double frequency = distance(i, spectrum.shape().width) / fitSide;
    spectrum[i] = std::log(std::max(spectrum[i].real(), 0.0F) / least + 1) *
                  static_cast<float>(bell(frequency / 0.21));
  }
  Array<float> cepstrum = plane.aboutOrigin(spectrum, 2 * static_cast<Index>(longestStreak) + 9);
  const Array<float> smooth = smoothedPlanes(cepstrum, 2);
  for (Index i = 0; i < cepstrum.size(); ++i) cepstrum[i] -= smooth[i];
  return cepstrum;
}

// A streak shows as a negative peak of the cepstrum, one length out (Cannon, 1976).
Kernel fittedStreak(const Array<float>& cepstrum, Place movement) {
  const Index half = sideOf(cepstrum) / 2;
  const double expected = 1.15 * std::abs(movement) + 1e-3;
  double best = -HUGE_VAL;
  Index x = 0, y = 0;
  for (Index v = 0; v <= half; ++v) {
    for (Index u = -half; u <= half; ++u) {
      const double length = std::hypot(u, v);
      if (length < shortestStreak || length > longestStreak) continue;
      const double score = -cepstrum(half + u, half + v) * (1 + length / 10) *
                           bell(std::sin(std::atan2(v, u) - std::arg(movement) / 2) / angleError) *
                           bell(std::log(length / expected) / lengthError);
      if (score > best) std::tie(best, x, y) = std::tuple(score, u, v);
    }
  }
  const auto offset = [&](Index across, Index down) {
    const double before = cepstrum(half + x - across, half + y - down);
    const double after = cepstrum(half + x + across, half + y + down);
    const double curvature = before + after - 2 * cepstrum(half + x, half + y);
    return curvature > 0 ? std::clamp((before - after) / (2 * curvature), -0.5, 0.5) : 0;
  };
  const Place end(x + offset(1, 0), y + offset(0, 1));
  return kernelFrom(motionPsf(std::abs(end), -std::arg(end) * 180 / std::numbers::pi));
}

}  // namespace

Array<float> streakChange(const Array<float>& luma, Array<float> unexplained,
                          const Array<float>& movement, const PeriodicPlane& plane) {
  std::vector<Array<float>> changes, shares;
  Array<float> total(unexplained.shape());
  unexplained = smoothedPlanes(unexplained, 2);
  while (std::ssize(changes) < mostStreaks) {
    const std::optional<MovingPart> part = takeMovingPart(unexplained, movement);
    if (!part) break;
    if (std::abs(part->movement) > longestStreak) continue;
    const Kernel streak = fittedStreak(cepstrumOf(detailOfPart(luma, *part)), part->movement);
    changes.push_back(filteredBy(wienerChange(streak, plane), plane.forward(luma), plane));
    Array<float>& share = shares.emplace_back(smoothedPlanes(part->weights, 3));
    for (Index i = 0; i < share.size(); ++i) total[i] += share[i] = share[i] * share[i] + 1e-9F;
  }
  if (changes.empty()) return {};
  Array<float> sum(luma.shape());
  std::vector<float> row(luma.shape().width);
  for (std::size_t part = 0; part < changes.size(); ++part) {
    for (Index i = 0; i < total.size(); ++i) shares[part][i] /= total[i];
    for (Index y = 0; y < luma.shape().height; ++y) {
      interpolateCells(shares[part], 0, y, row);
      for (Index x = 0; x < std::ssize(row); ++x) sum(x, y) += row[x] * changes[part](x, y);
    }
  }
  return sum;
}

}  // namespace proxlens
