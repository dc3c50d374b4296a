#include "core/psf/prepare.h"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "core/base/error.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

using Warnings = std::vector<std::string>;

Array<double> meanOfChannels(const Array<double>& psf) {
  Array<double> mean(psf.shape().withChannels(1));
  for (Index i = 0; i < psf.size(); ++i) mean[i % mean.size()] += psf[i] / psf.shape().channels;
  return mean;
}

Array<double> withChannelsFor(const Image& file, const ImageHeader* data, Warnings& warnings) {
  Array<double> psf = file.pixels;
  // What is transparent carries no light, whatever colour hides under it.
  if (file.alpha.size() == psf.shape().voxels()) {
    for (Index i = 0; i < psf.size(); ++i) psf[i] *= file.alpha[i % file.alpha.size()];
  }
  const Index channels = psf.shape().channels;
  // Each channel equals the next.
  if (std::equal(psf.begin() + psf.shape().voxels(), psf.end(), psf.begin())) {
    return channelsOf(psf, 0);
  }
  if (data == nullptr || channels == data->shape.channels) return psf;
  if (!file.colour) {
    throw InputError(fmt::format(
        "The PSF has {} channels but the image has {}. Give a PSF with one channel, or with one "
        "for each of the image's.",
        channels, data->shape.channels));
  }
  warnings.emplace_back("The PSF is in colour but the image is not, so its colours were averaged.");
  return meanOfChannels(psf);
}

void requireLight(const Array<double>& psf) {
  for (Index channel = 0; channel < psf.shape().channels; ++channel) {
    const double* values = psf.row(0, 0, channel);
    double sum = 0;
    double magnitude = 0;
    for (Index i = 0; i < psf.shape().voxels(); ++i) {
      sum += values[i];
      magnitude += std::abs(values[i]);
    }
    if (!std::isfinite(magnitude)) {
      throw InputError(
          "The PSF holds values that are NaN or infinite. Replace them, with 0 where there is no "
          "light.");
    }
    // Single-precision values that should cancel leave about this much.
    const double roundOff = 1e-6 * magnitude;
    if (sum <= roundOff) {
      throw InputError(fmt::format(
          "{} sums to {}, so it is not a blur. A PSF is the picture of one point of light: bright "
          "on a background of 0.",
          psf.shape().channels > 1 ? fmt::format("Channel {} of the PSF", channel + 1) : "The PSF",
          sum < -roundOff ? "less than zero" : "zero"));
    }
  }
}

void dropNegatives(Array<double>& psf, Warnings& warnings) {
  const double roundOff = 1e-9 * finiteRange(psf).high;
  const auto count = std::ranges::count_if(psf, [&](double value) { return value < -roundOff; });
  for (double& value : psf) value = std::max(value, 0.0);
  if (count > 0) {
    warnings.push_back(fmt::format("{} negative value{} in the PSF {} set to 0.", count,
                                   count == 1 ? "" : "s", count == 1 ? "was" : "were"));
  }
}

// Moves index 0 of each axis to the centre, wrapping round.
Array<double> cornerToCentre(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  Array<double> moved(shape);
  for (Index channel = 0; channel < shape.channels; ++channel) {
    for (Index z = 0; z < shape.depth; ++z) {
      for (Index y = 0; y < shape.height; ++y) {
        const double* row = psf.row(y, z, channel);
        std::rotate_copy(row, row + shape.width - shape.width / 2, row + shape.width,
                         moved.row((y + shape.height / 2) % shape.height,
                                   (z + shape.depth / 2) % shape.depth, channel));
      }
    }
  }
  return moved;
}

// Where the light of a one-channel PSF lies, seen from its centre.
struct Moments {
  std::array<double, 3> mean{};
  double meanSquare = 0;
};

Moments momentsOf(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  Moments moments;
  for (Index i = 0; i < psf.size(); ++i) {
    Index rest = i;
    for (int axis = 0; axis < 3; ++axis) {
      const Index offset = rest % shape.extent(axis) - shape.extent(axis) / 2;
      rest /= shape.extent(axis);
      moments.mean[axis] += psf[i] * offset;
      moments.meanSquare += psf[i] * offset * offset;
    }
  }
  return moments;
}

// A box or a diagonal streak is bright in the corner too, but wrapping makes it no more compact.
bool centredOnCorner(const Array<double>& light) {
  const Shape& shape = light.shape();
  return std::max({shape.width, shape.height, shape.depth}) > 2 &&
         light[0] >= 0.5 * finiteRange(light).high &&
         momentsOf(cornerToCentre(light)).meanSquare < 0.5 * momentsOf(light).meanSquare;
}

void warnOfShift(const Array<double>& light, Warnings& warnings) {
  const Moments moments = momentsOf(light);
  const double shift = std::hypot(moments.mean[0], moments.mean[1], moments.mean[2]);
  // A camera shake may lie somewhat off centre, but not by more than its own spread.
  if (shift >= 1.5 && 2 * shift * shift > moments.meanSquare) {
    warnings.push_back(fmt::format(
        "The light of the PSF lies {:.1f} pixels from its centre, so the result is shifted by as "
        "much. Crop the PSF evenly about its peak to avoid that.",
        shift));
  }
}

void warnOfPedestal(const Array<double>& light, Warnings& warnings) {
  const Range range = finiteRange(light);
  const double share = range.low * light.size();
  if (share > 0.3 && range.high > 3 * range.low && light.size() > 100) {
    warnings.push_back(fmt::format(
        "{:.0f} % of the PSF's light is an even background. If it was measured, subtract the "
        "background first, or use the PSF 'stars' on the picture it came from.",
        100 * share));
  }
}

void checkAxes(const Shape& psf, const Shape& data, Warnings& warnings) {
  if (psf.depth > 1 && data.depth == 1) {
    throw InputError(fmt::format(
        "The PSF is a stack ({}) but the image is a single plane. Give the PSF's plane of best "
        "focus alone. If its pages are the kernels of a grid, say so, as in `--psf-grid 3x3`.",
        describe(psf)));
  }
  if (psf.depth == 1 && data.depth > 1) {
    warnings.emplace_back(
        "The PSF is a single plane but the image is a stack, so blur between slices stays.");
  }
}

}  // namespace

PreparedPsf preparePsf(const Image& file, const ImageHeader* data) {
  PreparedPsf prepared;
  auto& [psf, warnings] = prepared;
  psf = withChannelsFor(file, data, warnings);
  if (data != nullptr) checkAxes(psf.shape(), data->shape, warnings);
  requireLight(psf);
  dropNegatives(psf, warnings);
  psf = normalised(std::move(psf));
  if (centredOnCorner(meanOfChannels(psf))) {
    psf = cornerToCentre(psf);
    warnings.emplace_back(
        "The PSF had its peak in the corner, as Fourier transforms store it, and was recentred.");
  }
  const Array<double> light = meanOfChannels(psf);
  warnOfShift(light, warnings);
  warnOfPedestal(light, warnings);
  return prepared;
}

}  // namespace proxlens
