#include "core/blind/fusion/tones.h"

#include <cmath>

#include "core/array/parallel.h"

namespace proxlens {
namespace {

constexpr double lumaOfRed = 0.299, lumaOfGreen = 0.587, lumaOfBlue = 0.114;

double toneOfValue(double value, const LightCurve& curve) {
  return curve.isSrgb() ? value / curve.white() : lightToSrgb(curve.toLight(value) / curve.white());
}

double valueOfTone(double tone, const LightCurve& curve) {
  return curve.isSrgb() ? tone * curve.white() : curve.toValue(srgbToLight(tone) * curve.white());
}

// Each gap in the row becomes a straight line. A row without any pixel stays as it is.
void bridgeGaps(float* row, Index width) {
  for (Index begin = 0; begin < width; ++begin) {
    if (!std::isnan(row[begin])) continue;
    Index end = begin;
    while (end < width && std::isnan(row[end])) ++end;
    if (end - begin == width) return;
    const float left = row[begin > 0 ? begin - 1 : end], right = end < width ? row[end] : left;
    for (Index x = begin; x < end; ++x)
      row[x] = std::lerp(left, right, static_cast<float>(x - begin + 1) / (end - begin + 1));
    begin = end;
  }
}

void fillEmptyRows(float* plane, const Shape& shape) {
  const auto empty = [&](Index y) { return std::isnan(plane[y * shape.width]); };
  Index source = 0;
  while (source < shape.height && empty(source)) ++source;
  if (source == shape.height) return std::fill(plane, plane + shape.voxels(), 0.0F);
  for (Index y = 0; y < shape.height; ++y) {
    if (!empty(y)) source = y;
    if (source != y)
      std::copy_n(plane + source * shape.width, shape.width, plane + y * shape.width);
  }
}

}  // namespace

Array<float> tonesOf(const Array<double>& values, const LightCurve& curve) {
  const Shape& shape = values.shape();
  Array<float> tones(shape);
  parallelFor(shape.height, [&](Index y, int) {
    for (Index channel = 0; channel < shape.channels; ++channel) {
      std::transform(values.row(y, 0, channel), values.row(y, 0, channel) + shape.width,
                     tones.row(y, 0, channel), [&](double value) {
                       return std::isfinite(value) ? std::clamp(toneOfValue(value, curve), 0.0, 1.0)
                                                   : NAN;
                     });
      bridgeGaps(tones.row(y, 0, channel), shape.width);
    }
  });
  for (Index channel = 0; channel < shape.channels; ++channel)
    fillEmptyRows(tones.row(0, 0, channel), shape);
  if (shape.channels == 1) return tones;
  float *first = tones.data(), *second = tones.row(0, 0, 1), *third = tones.row(0, 0, 2);
  for (Index i = 0; i < shape.voxels(); ++i) {
    const auto luma =
        static_cast<float>(lumaOfRed * first[i] + lumaOfGreen * second[i] + lumaOfBlue * third[i]);
    second[i] = first[i] - luma;
    third[i] -= luma;
    first[i] = luma;
  }
  return tones;
}

void addTones(const Array<float>& change, const LightCurve& curve, Array<double>& values) {
  const Shape& shape = values.shape();
  const auto add = [&](double step, double& value) {
    const double tone = toneOfValue(value, curve);
    value = valueOfTone(std::clamp(tone + step, std::min(tone, 0.0), std::max(tone, 1.0)), curve);
  };
  parallelFor(shape.height, [&](Index y, int) {
    for (Index x = 0; x < shape.width; ++x) {
      const double luma = change(x, y);
      const double red = shape.channels == 3 ? change(x, y, 0, 1) : 0;
      add(luma + red, values(x, y));
      if (shape.channels == 1) continue;
      const double blue = change(x, y, 0, 2);
      add(luma - (lumaOfRed * red + lumaOfBlue * blue) / lumaOfGreen, values(x, y, 0, 1));
      add(luma + blue, values(x, y, 0, 2));
    }
  });
}

}  // namespace proxlens
