#include "core/restore/measurements.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/estimate/flaws/marks.h"
#include "core/model/catalogue.h"
#include "core/recipe/flaws.h"
#include "core/recipe/psf_grid.h"
#include "core/restore/photograph.h"

namespace proxlens {
namespace {

Values borrowed(const Array<double>& array) {
  return {Values(), &array};
}

Values owned(Array<double> array) {
  return std::make_shared<const Array<double>>(std::move(array));
}

bool finite(double value) {
  return std::isfinite(value);
}

bool hasPixels(const Array<double>& values) {
  return std::ranges::any_of(values, [](double value) { return std::isfinite(value); });
}

// Beyond this, squares of the values leave the range of a double, or the values that of a float.
void requireOrdinaryScale(const Range& range) {
  const double largest = range.magnitude();
  if (largest == 0 || (largest >= 1e-30 && largest <= 1e30)) return;
  throw InputError(fmt::format(
      "The picture's values reach {:.3g}, outside the range of 1e-30 to 1e30. Rescale it; if that "
      "value marks missing pixels, mask them or make them NaN.",
      largest == range.high ? range.high : range.low));
}

// `nonnegative` becomes a floor that is zero but where the sky lies lower.
Constraint allowingNegativeSky(Constraint constraint) {
  if (constraint.kind == ConstraintKind::nonnegative)
    constraint = {.kind = ConstraintKind::sky, .highestSky = 0};
  constraint.lowestSky = -HUGE_VAL;
  return constraint;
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

Shape partShape(const ImageHeader& header) {
  return header.shape.withChannels(header.colour ? header.shape.channels : 1);
}

Values valuesOf(const Array<double>& whole, const Part& part) {
  if (part.count == whole.shape().channels) return borrowed(whole);
  return owned(channelsOf(whole, part.first, part.count));
}

Blur blurOf(const Blur& psf, const Part& part) {
  return psf.onChannels(part.channel, part.count);
}

void requireChannels(const Recipe& recipe, const Image& image) {
  const Index count = std::ssize(recipe.channels);
  if (count == 1 || count == image.channels()) return;
  throw InputError(fmt::format(
      "The settings are for {} channels, but the picture has {}. Give one PSF, noise and prior, or "
      "one for each channel.",
      count, image.channels()));
}

void requireShapes(const Inputs& inputs) {
  const Shape& data = inputs.data->shape();
  if (inputs.start != nullptr && inputs.start->shape() != data) {
    refuseShape("start", inputs.start->shape(), data);
  }
  if (inputs.truth != nullptr && inputs.truth->shape() != data) {
    refuseShape("truth", inputs.truth->shape(), data);
  }
}

void requireMaskShape(const Shape& mask, const Shape& data) {
  if (mask.width != data.width || mask.height != data.height ||
      (mask.depth != 1 && mask.depth != data.depth)) {
    refuseShape("mask", mask, data);
  }
}

void refuseShape(std::string_view what, const Shape& shape, const Shape& data) {
  throw InputError(fmt::format("The {} is {}, but the picture is {}. They must be of one size.",
                               what, describe(shape), describe(data)));
}

Measurements::Measurements(const Inputs& inputs, const Recipe& recipe)
    : image_(*inputs.data),
      curve_(recipe.linearLight ? LightCurve(image_) : LightCurve()),
      flaws_(inputs.flaws != nullptr && !inputs.flaws->empty() ? inputs.flaws : nullptr) {
  requireChannels(recipe, image_);
  if (recipe.ignoreSaturated)
    storedSaturation_ = recipe.saturation.value_or(clippingLevelOf(image_.type, image_.metadata));

  if (inputs.mask != nullptr) {
    mask_ = borrowed(*inputs.mask);
  } else if (!recipe.mask.empty()) {
    mask_ = owned(inputs.files.readMask(recipe.mask, image_.shape()));
  }
  if (mask_) requireMaskShape(mask_->shape(), image_.shape());
}

void Measurements::dropMasked(Array<double>& values, const Part& part) const {
  const Shape& mask = mask_->shape();
  const Shape& shape = values.shape();
  // A mark in any colour counts, as does one in any channel where they are not the picture's.
  const bool matched =
      mask.channels == image_.channels() || mask.channels == image_.shape().channels;
  for (Index channel = 0; channel < shape.channels; ++channel) {
    for (Index source = 0; source < mask.channels; ++source) {
      if (matched && source / part.count != part.first % mask.channels / part.count) continue;
      const double* marks = mask_->row(0, 0, source);
      double* pixels = values.row(0, 0, channel);
      for (Index plane = 0; plane < shape.voxels(); plane += mask.voxels()) {
        for (Index i = 0; i < mask.voxels(); ++i) {
          if (marks[i] != 0) pixels[plane + i] = NAN;
        }
      }
    }
  }
}

Values Measurements::of(const Part& part) const {
  const auto infinite = [](double value) { return std::isinf(value); };
  const double* first = image_.pixels.row(0, 0, part.first);
  const double* last = first + part.count * image_.shape().voxels();
  if (!mask_ && flaws_ == nullptr && !curve_.active() && std::none_of(first, last, infinite)) {
    return valuesOf(image_.pixels, part);
  }
  Array<double> values = channelsOf(image_.pixels, part.first, part.count);
  std::ranges::replace_if(values, infinite, NAN);
  curve_.toLight(values);
  if (mask_) dropMasked(values, part);
  if (flaws_ != nullptr) {
    drop(flaws_->missing, values, part.first);
    drop(flaws_->outliers, values, part.first);
  }
  return owned(std::move(values));
}

Values Measurements::unsaturated(const Part& part) const {
  Values values = of(part);
  const auto saturated = [level = curve_.toLight(storedSaturation_)](double value) {
    return value >= level;
  };
  if (std::ranges::none_of(*values, saturated)) return values;
  Array<double> rest = *values;
  std::ranges::replace_if(rest, saturated, NAN);
  return std::ranges::any_of(rest, finite) ? owned(std::move(rest)) : values;
}

Part Measurements::informativePart(Index channel) const {
  std::optional<Part> flat;
  for (const Part& part : partsOf(image_)) {
    if (part.channel != channel) continue;
    const Values values = of(part);
    const Range range = finiteRange(*values);
    requireOrdinaryScale(range);
    if (range.high > range.low) return part;
    if (!flat && hasPixels(*values)) flat = part;
  }
  if (flat) return *flat;
  throw InputError(
      "No pixel is left to fit: all are missing or masked. A mask leaves out its nonzero pixels.");
}

Model Measurements::model(const Recipe& recipe, const Part& part) const {
  const ChannelRecipe& channel = recipe.channel(part.channel);
  const Metadata metadata = withVoxel(image_.metadata, recipe.arrangement);
  const bool spaced = metadata.spacingX > 0 && metadata.spacingZ > 0;
  Constraint constraint = toConstraint(recipe.constraint);
  // In a stack the haze between the beads is blur to be removed, not sky.
  if (constraint.kind == ConstraintKind::nonnegative && image_.shape().depth == 1 &&
      channel.psf.has("sky") && channel.psf.text("sky") == "yes") {
    constraint.kind = ConstraintKind::sky;
  }
  if (switchFor(recipe, "negative") == "yes") constraint = allowingNegativeSky(constraint);
  const Noise noise = toNoise(channel.noise);
  const double share = noise.offers(Capability::roughPsf) ? photographClipping : 1;
  return {.noise = noise,
          .prior = toPrior(channel.prior),
          .constraint = constraint,
          .boundary = toBoundary(recipe.boundary),
          .depthScale = spaced ? metadata.spacingX / metadata.spacingZ : 1,
          .saturation = curve_.toLight(share * storedSaturation_),
          .varyingBlur = asksToVary(recipe.psfGrid)};
}

}  // namespace proxlens
