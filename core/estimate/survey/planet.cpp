#include "core/estimate/survey/planet.h"

#include <cmath>
#include <numbers>

#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/estimate/survey/ellipse.h"
#include "core/operators/blur.h"
#include "core/operators/resampling.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

// The limits in this file were set on simulated planets, and on photographs and cells.
constexpr Index viewSide = 256;
constexpr double bodyLevel = 0.12;  // Of the way from the ground to the brightest.
// The distance in which the limb fades, over the radius. A Gaussian spot has 0.9.
constexpr double softestLimb = 0.6;

// A region of the frame in blocks, smoothed a little, with the ground at 0 and the brightest at 1.
struct BodyView {
  Region region;
  Index bin = 1;
  Array<double> levels;
  bool onDarkSky = false;
  std::vector<Index> body;  // The connected pixels above `bodyLevel` that hold the most light.
  double share = 0;         // Their share in the light of all such pixels.

  Index width() const { return levels.shape().width; }
  Index height() const { return levels.shape().height; }
  Index rowOf(Index pixel) const { return pixel / width(); }
  Index columnOf(Index pixel) const { return pixel % width(); }

  // NaN beyond the edges.
  double at(double x, double y) const {
    if (!(x >= 0 && y >= 0 && x < width() - 1 && y < height() - 1)) return NAN;
    const auto left = static_cast<Index>(x), top = static_cast<Index>(y);
    const auto along = [&](Index row) {
      return levels(left, row) + (x - left) * (levels(left + 1, row) - levels(left, row));
    };
    return along(top) + (y - top) * (along(top + 1) - along(top));
  }
};

void findBody(BodyView& view) {
  std::vector<bool> seen(view.levels.size());
  double all = 0, most = 0;
  for (Index start = 0; start < view.levels.size(); ++start) {
    std::vector<Index> pixels;
    const auto visit = [&](Index pixel) {
      if (seen[pixel] || view.levels[pixel] <= bodyLevel) return;
      seen[pixel] = true;
      pixels.push_back(pixel);
    };
    visit(start);
    double light = 0;
    for (std::size_t next = 0; next < pixels.size();) {
      const Index pixel = pixels[next++], x = view.columnOf(pixel), y = view.rowOf(pixel);
      light += view.levels[pixel];
      if (x > 0) visit(pixel - 1);
      if (y > 0) visit(pixel - view.width());
      if (x + 1 < view.width()) visit(pixel + 1);
      if (y + 1 < view.height()) visit(pixel + view.width());
    }
    all += light;
    if (light <= most) continue;
    most = light;
    view.body = std::move(pixels);
  }
  view.share = all > 0 ? most / all : 0;
}

// The deviation of white noise that would bend the dark pixels as much over this distance.
double unevenness(const Array<double>& values, const Array<double>& levels, Index lag) {
  std::vector<double> bends;
  const Index down = lag * values.shape().width;
  for (Index i = down; i + down < values.size(); i += 3) {
    if (std::max({levels[i - down], levels[i], levels[i + down]}) < bodyLevel)
      bends.push_back((2 * values[i] - values[i - down] - values[i + down]) / std::sqrt(6.0));
  }
  return robustDeviation(std::move(bends));
}

// Nothing unless one body holds nearly all of the light, and the rest is plain.
std::optional<BodyView> viewOf(const Region& region, const GreyReader& read, Index coarsening = 1) {
  BodyView view{region,
                coarsening * ((std::max(region.width, region.height) + viewSide - 1) / viewSide)};
  if (std::min(region.width, region.height) < 16 * view.bin) return std::nullopt;
  Array<double> grey = read(region, view.bin);
  const double dark = quantile(finiteValues(grey, 7), 0.05);
  for (double& value : grey) value = std::isfinite(value) ? value - dark : 0;
  view.levels = Array<double>(grey.shape());
  makeBlur<double>(grey.shape(), gaussianPsf(1), Boundary::reflective)->apply(grey, view.levels);
  const double ground = quantile(finiteValues(view.levels, 7), 0.05);
  const double range = std::ranges::max(view.levels) - ground;
  if (!(range > 0)) return std::nullopt;
  std::vector<double> sky;
  for (double& level : view.levels) {
    level = (level - ground) / range;
    if (level <= bodyLevel) sky.push_back(level);
  }
  if (std::ssize(sky) < view.levels.size() / 16) return std::nullopt;
  const double noise = unevenness(grey, view.levels, 1) / range;
  if (noise > 0.025 && coarsening < 4 && std::min(view.width(), view.height()) >= 80)
    return viewOf(region, read, 2 * coarsening);
  if (median(std::move(sky)) > 0.04) return std::nullopt;
  view.onDarkSky =
      dark + ground < 0.4 * range && unevenness(view.levels, view.levels, 5) < 0.002 + 0.55 * noise;
  findBody(view);
  return view.share > 0.85 ? std::optional(std::move(view)) : std::nullopt;
}

// The body with some sky on every side, in the pixels of the frame.
Region surroundings(const BodyView& view, const Shape& frame) {
  Index left = view.width(), right = 0, top = view.height(), bottom = 0;
  for (const Index pixel : view.body) {
    left = std::min(left, view.columnOf(pixel));
    right = std::max(right, view.columnOf(pixel) + 1);
    top = std::min(top, view.rowOf(pixel));
    bottom = std::max(bottom, view.rowOf(pixel) + 1);
  }
  const Index margin = std::max(right - left, bottom - top) / 4 + 8;
  left = std::max<Index>((left - margin) * view.bin, 0);
  top = std::max<Index>((top - margin) * view.bin, 0);
  return {left, top, 0, std::min((right + margin) * view.bin, frame.width) - left,
          std::min((bottom + margin) * view.bin, frame.height) - top};
}

struct EdgePoint {
  LimbPoint place;  // Where the edge is steepest.
  double slope = 0;
  double fading = 0;  // How much further out three quarters of the light are gone.
};

// Walks inwards from a pixel of the outline.
std::optional<EdgePoint> edgeFrom(const BodyView& view, double x, double y) {
  double outX = 0, outY = 0;
  for (const double aside : {-1.0, 0.0, 1.0}) {
    outX += view.at(x - 1.5, y + aside) - view.at(x + 1.5, y + aside);
    outY += view.at(x + aside, y - 1.5) - view.at(x + aside, y + 1.5);
  }
  const double length = std::hypot(outX, outY);
  if (!(length > 0)) return std::nullopt;
  outX /= length;
  outY /= length;
  const auto level = [&](double out) { return view.at(x + out * outX, y + out * outY); };
  const auto slope = [&](double out) { return (level(out - 1) - level(out + 1)) / 2; };
  double steepest = 2;
  for (int out = 1; slope(out) > 0.8 * slope(steepest); --out) {
    if (slope(out) > slope(steepest)) steepest = out;
  }
  const double before = slope(steepest - 1), top = slope(steepest), after = slope(steepest + 1);
  if (!(top > before && top >= after && top > 0)) return std::nullopt;
  steepest += (after - before) / (2 * (2 * top - before - after));
  double fading = 0;
  while (level(steepest + fading) > level(steepest) / 4) fading += 0.125;
  return EdgePoint{{x + steepest * outX, y + steepest * outY, outX, outY}, top, fading};
}

// Whether the body is a globe between two like arms, which stay bright until they end.
bool hasRings(const BodyView& view) {
  const auto count = static_cast<double>(view.body.size());
  double x = 0, y = 0, stretch = 0, shear = 0;
  for (const Index pixel : view.body) {
    x += view.columnOf(pixel) / count;
    y += view.rowOf(pixel) / count;
  }
  double light = 0, unlike = 0;
  for (const Index pixel : view.body) {
    const double right = view.columnOf(pixel) - x, down = view.rowOf(pixel) - y;
    stretch += right * right - down * down;
    shear += 2 * right * down;
    light += view.levels[pixel];
    unlike += std::abs(view.levels[pixel] - view.at(x - right, y - down));
  }
  const double angle = std::atan2(shear, stretch) / 2;
  const double cosine = std::cos(angle), sine = std::sin(angle);
  double length = 0, breadth = 0;
  for (const Index pixel : view.body) {
    const double right = view.columnOf(pixel) - x, down = view.rowOf(pixel) - y;
    length = std::max(length, std::abs(right * cosine + down * sine));
    breadth = std::max(breadth, std::abs(down * cosine - right * sine));
  }
  // Saturn's globe reaches 0.44 of the way to the tips, and the bright ring begins at 0.67.
  const auto arm = [&](double way) {
    const auto level = [&](double share) {
      return view.at(x + way * share * length * cosine, y + way * share * length * sine);
    };
    return level(0.55) < 0.7 * level(0.1) && level(0.75) > 0.9 * level(0.55);
  };
  return unlike < 0.3 * light && length > 1.6 * breadth && length < 3 * breadth && arm(-1) &&
         arm(1);
}

std::vector<EdgePoint> outlineOf(const BodyView& view) {
  std::vector<EdgePoint> outline;
  for (const Index pixel : view.body) {
    const Index x = view.columnOf(pixel), y = view.rowOf(pixel);
    if (x == 0 || y == 0 || x + 1 == view.width() || y + 1 == view.height() ||
        std::min({view.levels(x - 1, y), view.levels(x + 1, y), view.levels(x, y - 1),
                  view.levels(x, y + 1)}) > bodyLevel)
      continue;
    if (const auto edge = edgeFrom(view, x, y)) outline.push_back(*edge);
  }
  return outline;
}

double medianOf(const std::vector<EdgePoint>& points, double EdgePoint::*member) {
  std::vector<double> values(points.size());
  std::ranges::transform(points, values.begin(), [&](const EdgePoint& one) { return one.*member; });
  return median(std::move(values));
}

// Whether the body stays inside the disc, and ends elsewhere only as a phase or the frame ends it.
bool fillsDisc(const BodyView& view, const Ellipse& disc, const std::vector<EdgePoint>& limb,
               const std::vector<EdgePoint>& rest, double tolerance) {
  const double fading = medianOf(limb, &EdgePoint::fading);
  double outside = 0;
  for (const Index pixel : view.body)
    outside += disc.footOf(view.columnOf(pixel), view.rowOf(pixel)).distance > 1.5 * fading + 1;
  // The length of the whole circle, and of its part in the view, in pixels of an outline.
  constexpr int steps = 2000;
  const double round = 4 * std::numbers::sqrt2 * (disc.major + disc.minor) / 2;
  double inView = 0;
  for (int step = 0; step < steps; ++step) {
    const double angle = 2 * std::numbers::pi * step / steps;
    if (std::isfinite(
            view.at(disc.x + disc.major * std::cos(angle), disc.y + disc.major * std::sin(angle))))
      inView += round / steps;
  }
  const auto length = static_cast<double>(limb.size());
  const auto area = static_cast<double>(view.body.size());
  const double bulge = length * length / (8 * disc.major);
  if (outside > 0.04 * area || fading > softestLimb * disc.minor || bulge < 6 * tolerance)
    return false;
  if (inView < 0.4 * round && length < 0.6 * std::min(view.width(), view.height())) return false;
  if (length > 0.8 * inView) return true;
  const bool crescent =
      inView > 0.8 * round && area < 0.5 * std::numbers::pi * std::pow(disc.major + fading, 2);
  return length > 0.3 * inView &&
         (crescent || medianOf(rest, &EdgePoint::slope) < 0.7 * medianOf(limb, &EdgePoint::slope));
}

std::optional<Planet> roundBodyIn(const BodyView& view) {
  const std::vector<EdgePoint> outline = outlineOf(view);
  if (outline.size() < 20) return std::nullopt;
  std::vector<LimbPoint> places;
  places.reserve(outline.size());
  for (const EdgePoint& edge : outline) places.push_back(edge.place);
  const double tolerance = 0.2 + 0.003 * std::sqrt(static_cast<double>(view.body.size())) +
                           0.06 * medianOf(outline, &EdgePoint::fading);
  const std::optional<Ellipse> disc = fitOutline(places, tolerance);
  if (!disc) return std::nullopt;
  std::vector<EdgePoint> limb, rest;
  for (const EdgePoint& edge : outline)
    (follows(edge.place, *disc, tolerance) ? limb : rest).push_back(edge);
  if (!fillsDisc(view, *disc, limb, rest, tolerance)) return std::nullopt;

  const auto bin = static_cast<double>(view.bin);
  Planet planet{.radius = bin * (disc->major + disc->minor) / 2,
                .softness = bin * 1.5 * medianOf(limb, &EdgePoint::fading),
                .onDarkSky = view.onDarkSky};
  for (const EdgePoint& edge : limb) {
    LimbPoint& point = planet.limb.emplace_back(disc->footOf(edge.place.x, edge.place.y).point);
    point.x = view.region.x + (point.x + 0.5) * bin - 0.5;
    point.y = view.region.y + (point.y + 0.5) * bin - 0.5;
  }
  std::ranges::stable_sort(planet.limb, {},
                           [](const LimbPoint& one) { return std::atan2(one.outY, one.outX); });
  return planet;
}

}  // namespace

std::optional<Planet> findPlanet(const Shape& frame, const GreyReader& read) {
  std::optional<BodyView> view = viewOf({0, 0, 0, frame.width, frame.height}, read);
  if (!view) return std::nullopt;
  if (const Region near = surroundings(*view, frame);
      view->bin > 1 &&
      5 * std::max(near.width, near.height) < 4 * std::max(frame.width, frame.height))
    view = viewOf(near, read);
  if (!view) return std::nullopt;
  if (hasRings(*view)) return Planet{.onDarkSky = view->onDarkSky};
  return roundBodyIn(*view);
}

std::optional<Planet> findPlanet(const Array<double>& grey) {
  return findPlanet(grey.shape(), [&](const Region& region, Index bin) {
    return region == wholeRegion(grey.shape()) ? blockMeans(grey, bin)
                                               : blockMeans(crop(grey, region), bin);
  });
}

}  // namespace proxlens
