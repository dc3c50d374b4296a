#include "core/estimate/survey/measurements.h"

#include <algorithm>

namespace proxlens {
namespace {

void dropMasked(Array<double>& values, const Array<double>& marks, const Image& image,
                const Part& part) {
  const Shape& mask = marks.shape();
  const Shape& shape = values.shape();
  // A mark in any colour counts, as does one in any channel where they are not the picture's.
  const bool matched = mask.channels == image.channels() || mask.channels == image.shape().channels;
  for (Index channel = 0; channel < shape.channels; ++channel) {
    const Index own = (part.first + channel) % mask.channels;
    for (Index source = 0; source < mask.channels; ++source) {
      if (matched && (image.colour ? source / 3 != own / 3 : source != own)) continue;
      const double* marked = marks.row(0, 0, source);
      double* pixels = values.row(0, 0, channel);
      for (Index plane = 0; plane < shape.voxels(); plane += mask.voxels()) {
        for (Index i = 0; i < mask.voxels(); ++i) {
          if (marked[i] != 0) pixels[plane + i] = NAN;
        }
      }
    }
  }
}

}  // namespace

std::vector<Part> partsOf(const Image& image) {
  const Index count = image.colour ? image.channels() : 1;
  std::vector<Part> parts;
  for (Index first = 0; first < image.shape().channels; first += count) {
    parts.push_back({first, count, first % image.channels()});
  }
  return parts;
}

std::vector<Part> groupsOf(const ImageHeader& header) {
  std::vector<Part> groups;
  const Index count = partShape(header).channels;
  for (Index first = 0; first < header.shape.channels; first += count)
    groups.push_back({first, count, first});
  return groups;
}

Shape partShape(const ImageHeader& header) {
  return header.shape.withChannels(header.colour ? header.shape.channels : 1);
}

Values valuesOf(const Array<double>& whole, const Part& part) {
  if (part.count == whole.shape().channels) return borrowed(&whole);
  return std::make_shared<const Array<double>>(channelsOf(whole, part.first, part.count));
}

bool hasPixels(const Array<double>& values) {
  return std::ranges::any_of(values, [](double value) { return std::isfinite(value); });
}

Values Measurements::of(const Part& part, const LightCurve& curve) const {
  const auto infinite = [](double value) { return std::isinf(value); };
  const Array<double>& pixels = image->pixels;
  if (!mask && marks.empty() && !curve.active() && part.count == pixels.shape().channels &&
      std::ranges::none_of(pixels, infinite)) {
    return {image, &pixels};
  }
  Array<double> values = channelsOf(pixels, part.first, part.count);
  std::ranges::replace_if(values, infinite, NAN);
  curve.toLight(values);
  if (mask) dropMasked(values, *mask, *image, part);
  drop(marks.missing, values, part.first);
  drop(marks.outliers, values, part.first);
  return std::make_shared<const Array<double>>(std::move(values));
}

Values Measurements::below(double saturation, const Part& part, const LightCurve& curve) const {
  Values values = of(part, curve);
  const auto saturated = [level = curve.toLight(saturation)](double value) {
    return value >= level;
  };
  if (std::ranges::none_of(*values, saturated)) return values;
  Array<double> rest = *values;
  std::ranges::replace_if(rest, saturated, NAN);
  return hasPixels(rest) ? std::make_shared<const Array<double>>(std::move(rest)) : values;
}

}  // namespace proxlens
