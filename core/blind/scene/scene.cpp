#include "core/blind/scene/scene.h"

#include <cmath>

#include "core/array/parallel.h"
#include "core/estimate/statistics.h"
#include "core/operators/resampling.h"

namespace proxlens {
namespace {

constexpr Index directions = 4;

template <class T>
Array<float> shrunk(const Array<T>& plane, const Region& from, double scale, const Shape& shape) {
  const auto along = [&](int axis, Index begin) {
    return tentFilter(placesAtScale(shape.extent(axis), scale, begin), plane.shape().extent(axis),
                      Beyond::nothing);
  };
  return filtered<float>(plane, {along(0, from.x), along(1, from.y)});
}

// From the diagonal Haar detail of 2 × 2 blocks, in which a blurred picture has only noise.
double noiseOf(const Array<float>& grey) {
  const Index step = 2 * std::max<Index>(std::lround(std::sqrt(grey.size() / 4e5)), 1);
  std::vector<double> checks;
  for (Index y = 0; y + 1 < grey.shape().height; y += step) {
    for (Index x = 0; x + 1 < grey.shape().width; x += step) {
      const double check = grey(x, y) - grey(x + 1, y) - grey(x, y + 1) + grey(x + 1, y + 1);
      if (std::isfinite(check)) checks.push_back(check / 2);
    }
  }
  return robustDeviation(std::move(checks));
}

}  // namespace

Scene::Scene(const Photograph& photograph) : clipped_(photograph.values.shape().withChannels(1)) {
  const Array<double>& values = photograph.values;
  const Index width = shape().width;
  for (Index channel = 0; channel < values.shape().channels; ++channel) {
    const double* plane = values.row(0, 0, channel);
    for (Index i = 0; i < clipped_.size(); ++i) {
      if (!std::isfinite(plane[i])) {
        if (missing_.empty()) missing_ = Array<std::uint8_t>(shape());
        missing_[i] = 1;
      } else if (plane[i] >= photograph.clipping) {
        // A difference is unusable if either of its pixels is clipped.
        const Index right = (i + 1) % width == 0 ? 0 : 1;
        const Index below = i + width < clipped_.size() ? width : 0;
        clipped_[i] = clipped_[i + right] = clipped_[i + below] = clipped_[i + below + right] = 1;
      }
    }
  }
  if (photograph.toLight) planes_[1] = planeOf(values, photograph.toLight);
  planes_[0] = planeOf(values, {});
  mapDetail();
}

Scene::Plane Scene::planeOf(const Array<double>& values,
                            const std::function<double(double)>& curve) {
  Array<double> grey(shape());
  const Sums sums = parallelSum(grey.size(), 1, [&](Index begin, Index end, int) {
    Sums part{};
    for (Index i = begin; i < end; ++i) {
      for (Index at = i; at < values.size(); at += grey.size()) {
        grey[i] += curve ? curve(values[at]) : values[at];
      }
      if (std::isfinite(grey[i])) part = {part[0] + 1, part[1] + grey[i]};
    }
    return part;
  });
  const double mean = sums[1] / std::max(sums[0], 1.0);
  double squares = 0;
  for (const double value : grey) squares += std::isfinite(value) ? std::pow(value - mean, 2) : 0;
  const double deviation = std::sqrt(squares / std::max(sums[0], 1.0));
  contrasted_ = deviation > 1e-9 * std::abs(mean) && std::isfinite(deviation);
  Plane plane{Array<float>(shape())};
  if (!contrasted_) return plane;
  std::ranges::transform(grey, plane.grey.begin(), [&](double value) {
    return static_cast<float>((value - mean) / deviation);
  });
  plane.noise = noiseOf(plane.grey);
  // Each hole takes the value before it, so that a small one leaves no edge.
  for (float last = 0; float& value : plane.grey)
    last = value = std::isfinite(value) ? value : last;
  return plane;
}

// Contrast over a few pixels, which a blur does not hide and noise does not mimic.
void Scene::mapDetail() {
  cell_ = std::max<Index>(std::min(shape().width, shape().height) / 160, 2);
  const Shape cells{shape().width / cell_, shape().height / cell_};
  const auto coarse = [&](const auto& plane) { return shrunk(plane, {}, 1.0 / cell_, cells); };
  const Array<float> grey = coarse(planes_[0].grey);
  const Array<float> clipped = coarse(clipped_);
  const Array<float> missing = missing_.empty() ? Array<float>(cells) : coarse(missing_);
  detail_ = Array<double>(Shape{cells.width + 1, cells.height + 1, directions});
  constexpr Index steps[directions][2] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}};
  for (Index direction = 0; direction < directions; ++direction) {
    for (Index y = 0; y < cells.height; ++y) {
      double row = 0;
      for (Index x = 0; x < cells.width; ++x) {
        const Index toX = std::clamp<Index>(x + steps[direction][0], 0, cells.width - 1);
        const Index toY = std::min(y + steps[direction][1], cells.height - 1);
        const float spoilt =
            std::max({clipped(x, y), clipped(toX, toY), missing(x, y), missing(toX, toY)});
        row += (1 - spoilt) * std::abs(grey(toX, toY) - grey(x, y)) / (direction % 2 ? 1.4 : 1);
        detail_(x + 1, y + 1, direction) = detail_(x + 1, y, direction) + row;
      }
    }
  }
}

// Edges of one direction do not determine a kernel, so the direction of least contrast counts. The
// middle is preferred: the subject is often there, and a varying blur is nearest its mean there.
Region Scene::mostDetailedRegion(Index width, Index height) const {
  const Shape& cells = detail_.shape();
  const Index across = width / cell_;
  const Index down = height / cell_;
  Region best{.width = width, .height = height};
  double most = -1;
  for (Index y = 0; y + down < cells.height; ++y) {
    for (Index x = 0; x + across < cells.width; ++x) {
      double least = HUGE_VAL;
      for (Index z = 0; z < directions; ++z) {
        least = std::min(least, detail_(x + across, y + down, z) - detail_(x, y + down, z) -
                                    detail_(x + across, y, z) + detail_(x, y, z));
      }
      const double offCentre = std::hypot((x + across / 2.0) / (cells.width - 1) - 0.5,
                                          (y + down / 2.0) / (cells.height - 1) - 0.5);
      const double worth = least / (1 + 4 * offCentre * offCentre);
      if (worth <= most) continue;
      most = worth;
      best.x = std::min(x * cell_, shape().width - width);
      best.y = std::min(y * cell_, shape().height - height);
    }
  }
  return best;
}

std::vector<Light> Scene::lights() const {
  if (planes_[1].grey.empty()) return {Light::stored};
  return {Light::stored, Light::linear};
}

Region Scene::detail(Index side) const {
  side = std::min({side, shape().width, shape().height});
  return mostDetailedRegion(side, side);
}

View Scene::view(Light light, double scale, Index side) const {
  const auto whole = [&](Index length) { return static_cast<Index>(length * scale); };
  // In a narrow picture the view is longer, so that it keeps an area of side².
  const Index narrow = std::min({whole(shape().width), whole(shape().height), side});
  const Shape size{std::min(whole(shape().width), side * side / narrow),
                   std::min(whole(shape().height), side * side / narrow)};
  const auto source = [&](Index length) { return static_cast<Index>(length / scale); };
  return view(light, scale, mostDetailedRegion(source(size.width), source(size.height)), size);
}

View Scene::view(Light light, double scale, const Region& region, const Shape& size) const {
  const Plane& plane = planes_[light == Light::linear ? 1 : 0];
  return {shrunk(plane.grey, region, scale, size), shrunk(clipped_, region, scale, size),
          missing_.empty() ? Array<float>() : shrunk(missing_, region, scale, size),
          plane.noise * scale};
}

}  // namespace proxlens
