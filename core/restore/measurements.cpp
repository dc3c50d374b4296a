#include "core/restore/measurements.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/model/catalogue.h"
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

Values kernelsOf(const Array<double>& psf, const Part& part) {
  return psf.shape().channels == 1 ? borrowed(psf) : valuesOf(psf, {part.channel, part.count});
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
    : image_(*inputs.data), curve_(recipe.linearLight ? LightCurve(image_) : LightCurve()) {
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
  if (!mask_ && !curve_.active() && std::none_of(first, last, infinite)) {
    return valuesOf(image_.pixels, part);
  }
  Array<double> values = channelsOf(image_.pixels, part.first, part.count);
  std::ranges::replace_if(values, infinite, NAN);
  curve_.toLight(values);
  if (mask_) dropMasked(values, part);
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

Model Measurements::model(const Recipe& recipe, const Part& part) const {
  const ChannelRecipe& channel = recipe.channel(part.channel);
  const Metadata& metadata = image_.metadata;
  const bool spaced = metadata.spacingX > 0 && metadata.spacingZ > 0;
  Constraint constraint = toConstraint(recipe.constraint);
  // In a stack the haze between the beads is blur to be removed, not sky.
  if (constraint.kind == ConstraintKind::nonnegative && image_.shape().depth == 1 &&
      channel.psf.has("sky") && channel.psf.text("sky") == "yes") {
    constraint.kind = ConstraintKind::sky;
  }
  const Noise noise = toNoise(channel.noise);
  const double share = noise.offers(Capability::roughPsf) ? photographClipping : 1;
  return {.noise = noise,
          .prior = toPrior(channel.prior),
          .constraint = constraint,
          .boundary = toBoundary(recipe.boundary),
          .depthScale = spaced ? metadata.spacingX / metadata.spacingZ : 1,
          .saturation = curve_.toLight(share * storedSaturation_)};
}

}  // namespace proxlens
