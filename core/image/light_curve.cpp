#include "core/image/light_curve.h"

#include <cmath>

#include "core/array/parallel.h"

namespace proxlens {
namespace {

template <class Map>
void mapAll(Array<double>& values, const Map& map) {
  parallelBlocks(values.size(), 1, [&](Index begin, Index end, int) {
    for (Index i = begin; i < end; ++i) values[i] = map(values[i]);
  });
}

}  // namespace

double srgbToLight(double level) {
  return level <= 0.04045 ? level / 12.92 : std::pow((level + 0.055) / 1.055, 2.4);
}

double lightToSrgb(double light) {
  return light <= 0.0031308 ? light * 12.92 : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

LightCurve::LightCurve(const Image& image)
    : white_(clippingLevelOf(image.type, image.metadata)), table_(image.metadata.toneCurve) {
  if (std::isinf(white_)) {
    const double top = finiteRange(image.pixels).high;
    white_ = top < 16 ? 1 : top < 4096 ? 255 : 65535;
  }
}

// Beyond its ends, a table goes on as its first and last steps do.
double LightCurve::toLight(double value) const {
  if (!active() || !std::isfinite(value)) return value;
  if (isSrgb()) return white_ * srgbToLight(value / white_);
  const double steps = table_.size() - 1.0;
  const double place = value / white_ * steps;
  const auto below = static_cast<std::size_t>(std::clamp(place, 0.0, steps - 1));
  return white_ * std::lerp(table_[below], table_[below + 1], place - below);
}

double LightCurve::toValue(double light) const {
  if (!active() || !std::isfinite(light)) return light;
  const double level = light / white_;
  if (isSrgb()) return white_ * lightToSrgb(level);
  const auto below = std::upper_bound(table_.begin() + 1, table_.end() - 1, level) - 1;
  const double place = (below - table_.begin()) + (level - below[0]) / (below[1] - below[0]);
  return white_ * place / (table_.size() - 1.0);
}

void LightCurve::toLight(Array<double>& values) const {
  if (active()) mapAll(values, [this](double value) { return toLight(value); });
}

void LightCurve::toValue(Array<double>& light) const {
  if (active()) mapAll(light, [this](double level) { return toValue(level); });
}

}  // namespace proxlens
