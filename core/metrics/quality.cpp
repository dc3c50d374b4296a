#include "core/metrics/quality.h"

#include <fmt/format.h>

#include <cmath>
#include <vector>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/base/error.h"

namespace proxlens {
namespace {

constexpr Index windowRadius = 5;
constexpr double windowSigma = 1.5;
// SSIM works through the image in strips, so that its four moments take little memory.
constexpr Index stripRows = 64;

void requireSameShape(const Shape& image, const Shape& truth) {
  if (image == truth) return;
  throw InputError(fmt::format("The image is {} but the truth is {}. Give two of the same size.",
                               describe(image), describe(truth)));
}

std::vector<double> gaussianWindow(Index extent) {
  const Index radius = std::min(windowRadius, (extent - 1) / 2);
  std::vector<double> weights;
  double total = 0;
  for (Index i = -radius; i <= radius; ++i) {
    total += weights.emplace_back(std::exp(-0.5 * i * i / (windowSigma * windowSigma)));
  }
  for (double& weight : weights) weight /= total;
  return weights;
}

// The weighted means along one axis, where the window fits.
Array<double> smoothed(const Array<double>& values, int axis, const std::vector<double>& window) {
  Shape shape = values.shape();
  const Index stride = axis == 0 ? 1 : axis == 1 ? shape.width : shape.width * shape.height;
  shape.extent(axis) -= std::ssize(window) - 1;
  Array<double> result(shape);
  std::array<const double*, 2 * windowRadius + 1> rows{};
  for (Index channel = 0; channel < shape.channels; ++channel) {
    for (Index z = 0; z < shape.depth; ++z) {
      for (Index y = 0; y < shape.height; ++y) {
        const double* from = values.row(y, z, channel);
        for (Index tap = 0; tap < std::ssize(window); ++tap) rows[tap] = from + tap * stride;
        combineRows(rows.data(), window.data(), std::ssize(window), shape.width,
                    result.row(y, z, channel));
      }
    }
  }
  return result;
}

// The sum of the SSIM map over the windows that fit these arrays, and their number.
Sums similaritySums(const Array<double>& image, const Array<double>& truth, double peak,
                    const std::array<std::vector<double>, 3>& windows) {
  const Index size = image.size();
  Array<double> moments(image.shape().withChannels(4 * image.shape().channels));
  for (Index i = 0; i < size; ++i) {
    const double a = image[i] / peak;
    const double b = truth[i] / peak;
    moments[i] = a;
    moments[size + i] = b;
    moments[2 * size + i] = a * a + b * b;
    moments[3 * size + i] = a * b;
  }
  for (int axis = 0; axis < 3; ++axis) {
    if (windows[axis].size() > 1) moments = smoothed(moments, axis, windows[axis]);
  }
  constexpr double c1 = 0.01 * 0.01;
  constexpr double c2 = 0.03 * 0.03;
  const Index count = moments.size() / 4;
  Sums sums{};
  for (Index i = 0; i < count; ++i) {
    const double a = moments[i];
    const double b = moments[count + i];
    const double variances = moments[2 * count + i] - a * a - b * b;
    const double covariance = moments[3 * count + i] - a * b;
    const double value =
        (2 * a * b + c1) * (2 * covariance + c2) / ((a * a + b * b + c1) * (variances + c2));
    if (!std::isfinite(value)) continue;
    sums[0] += value;
    sums[1] += 1;
  }
  return sums;
}

Quality qualityOf(const Array<double>& image, const Array<double>& truth, double peak) {
  const ErrorSums sums = errorSums(image, truth);
  return {sums.psnr(peak), ssim(image, truth, peak), sums.relativeError(), sums.snr(), peak};
}

}  // namespace

double defaultPeak(const Image& truth) {
  if (const auto range = integerRange(truth.type)) return range->high - range->low;
  const Range range = finiteRange(truth.pixels);
  // A truth with no positive value still needs a scale.
  return range.high > 0 ? range.high : range.low < 0 ? -range.low : 1;
}

double ErrorSums::psnr(double peak) const {
  return 20 * std::log10(peak) - 10 * std::log10(meanSquaredError());
}

double ErrorSums::relativeError() const {
  return count > 0 && squaredError == 0 ? 0 : std::sqrt(squaredError / squaredTruth);
}

double ErrorSums::snr() const {
  return -20 * std::log10(relativeError());
}

ErrorSums errorSums(const Array<double>& image, const Array<double>& truth) {
  requireSameShape(image.shape(), truth.shape());
  const Sums total = parallelSum(image.size(), 1, [&](Index begin, Index end, int) {
    ErrorSums sums;
    for (Index i = begin; i < end; ++i) {
      const double difference = image[i] - truth[i];
      if (!std::isfinite(difference)) continue;
      sums.squaredError += difference * difference;
      sums.squaredTruth += truth[i] * truth[i];
      sums.count += 1;
    }
    return Sums{sums.squaredError, sums.squaredTruth, sums.count};
  });
  return {total[0], total[1], total[2]};
}

double psnr(const Array<double>& image, const Array<double>& truth, double peak) {
  return errorSums(image, truth).psnr(peak);
}

double relativeError(const Array<double>& image, const Array<double>& truth) {
  return errorSums(image, truth).relativeError();
}

double ssim(const Array<double>& image, const Array<double>& truth, double peak) {
  requireSameShape(image.shape(), truth.shape());
  if (image.empty()) return NAN;
  const Shape& shape = image.shape();
  const std::array windows{gaussianWindow(shape.width), gaussianWindow(shape.height),
                           gaussianWindow(shape.depth)};
  const Index overlap = std::ssize(windows[1]) - 1;
  const Index strips = (shape.height - overlap + stripRows - 1) / stripRows;
  std::vector<Sums> parts(strips);
  parallelFor(strips, [&](Index strip, int) {
    const Index top = strip * stripRows;
    const Index rows = std::min(stripRows + overlap, shape.height - top);
    const Region region{0, top, 0, shape.width, rows, shape.depth};
    parts[strip] = similaritySums(crop(image, region), crop(truth, region), peak, windows);
  });
  double total = 0;
  double count = 0;
  for (const Sums& part : parts) {
    total += part[0];
    count += part[1];
  }
  return total / count;
}

double relativeGap(double objective, double optimum) {
  return (objective - optimum) / (optimum == 0 ? 1 : std::abs(optimum));
}

Quality measureQuality(const Image& image, const Image& truth, const QualityOptions& options) {
  const Shape& shape = truth.shape();
  requireSameShape(image.shape(), shape);
  const double peak = options.peak ? *options.peak : defaultPeak(truth);
  if (!std::isfinite(peak) || peak <= 0) {
    throw InputError(fmt::format("The peak is {}. Give a positive number.", peak));
  }
  const Index border = options.border;
  if (border == 0) return qualityOf(image.pixels, truth.pixels, peak);
  const Index widest = (std::min(shape.width, shape.height) - 1) / 2;
  if (border < 0 || border > widest) {
    throw InputError(fmt::format("A border of {} does not fit a {} image. Give one from 0 to {}.",
                                 border, describe(shape), widest));
  }
  const Region inner{border,     border, 0, shape.width - 2 * border, shape.height - 2 * border,
                     shape.depth};
  return qualityOf(crop(image.pixels, inner), crop(truth.pixels, inner), peak);
}

}  // namespace proxlens
