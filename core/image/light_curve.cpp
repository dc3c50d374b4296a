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

LightCurve::LightCurve(const Image& image) {
  if (const auto range = integerRange(image.type)) {
    white_ = range->high;
  } else {
    const double top = finiteRange(image.pixels).high;
    white_ = top < 16 ? 1 : top < 4096 ? 255 : 65535;
  }
}

double LightCurve::toLight(double value) const {
  if (!active()) return value;
  const double level = value / white_;
  return white_ * (level <= 0.04045 ? level / 12.92 : std::pow((level + 0.055) / 1.055, 2.4));
}

double LightCurve::toValue(double light) const {
  if (!active()) return light;
  const double level = light / white_;
  return white_ * (level <= 0.0031308 ? level * 12.92 : 1.055 * std::pow(level, 1 / 2.4) - 0.055);
}

void LightCurve::toLight(Array<double>& values) const {
  if (active()) mapAll(values, [this](double value) { return toLight(value); });
}

void LightCurve::toValue(Array<double>& light) const {
  if (active()) mapAll(light, [this](double level) { return toValue(level); });
}

}  // namespace proxlens
