#include "core/blind/judge/cues.h"

#include <cmath>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"

namespace proxlens {
namespace {

double safeLog(double value) {
  return std::log(value + 1e-9);
}

// Logarithms of three means of a magnitude m: (mean √m)², mean m and √(mean m²).
struct Means {
  double ofRoot;
  double plain;
  double ofSquare;
};

// With m the length of a field's vectors, or of their differences from those of another.
Means meansOf(const Array<float>& field, const Array<float>* less = nullptr) {
  const Index pixels = field.shape().voxels();
  const auto at = [&](Index i) { return less != nullptr ? field[i] - (*less)[i] : field[i]; };
  const Sums sums = parallelSum(pixels, 1, [&](Index begin, Index end, int) {
    Sums part{};
    for (Index i = begin; i < end; ++i) {
      const float square = at(i) * at(i) + at(pixels + i) * at(pixels + i);
      const float size = std::sqrt(square);
      part[0] += std::sqrt(size);
      part[1] += size;
      part[2] += square;
    }
    return part;
  });
  return {2 * safeLog(sums[0] / pixels), safeLog(sums[1] / pixels), safeLog(sums[2] / pixels) / 2};
}

Array<float> blurred(const PeriodicPlane& plane, const Array<float>& field, const Kernel& kernel) {
  const Spectrum blur = plane.transfer(kernel);
  Array<float> result(field.shape());
  parallelFor(2, [&](Index axis, int) {
    Spectrum spectrum = plane.forward(field, axis);
    std::ranges::transform(spectrum, blur, spectrum.begin(), times);
    plane.inverse(spectrum, result, axis);
  });
  return result;
}

}  // namespace

double spectralMisfit(const PowerSpectrum& spectrum, const Kernel& kernel) {
  const Index side = spectrum.side();
  const PeriodicPlane plane({side, side});
  Spectrum power = plane.transfer(kernel);
  for (std::complex<float>& value : power) value = std::norm(value);
  // The tiles' taper and the kernel's own error both smooth out the zeros of the spectrum. Each is
  // modelled as a Gaussian window on the kernel's autocorrelation.
  Array<float> lags = plane.aboutOrigin(power, (std::min(2 * sideOf(kernel), side) - 2) | 1);
  const Index reach = sideOf(lags) / 2;
  const double near = spreadOf(kernel).longest + 1;
  for (Index y = -reach; y <= reach; ++y) {
    for (Index x = -reach; x <= reach; ++x) {
      const double squared = x * x + y * y;
      lags(x + reach, y + reach) *= 0.95 * std::exp(-squared / std::pow(0.38 * side, 2)) +
                                    0.05 * std::exp(-squared / (near * near));
    }
  }
  const Spectrum gains = plane.transfer(lags);
  return spectrum.misfit([&](Frequency frequency) {
    return std::max(
        gains(std::lround(frequency.x * side), (std::lround(frequency.y * side) + side) % side)
            .real(),
        1e-6F);
  });
}

Cues cuesOf(Level& level, const Kernel& kernel) {
  const Level::Prediction first = level.predict(kernel);
  const Level::Prediction second = level.predict(kernel, &first);
  const Means change = meansOf(second.sharp, &second.restored);
  const Means sharp = meansOf(second.sharp);

  const Kernel roomy = framed(kernel, kernel.shape().width + 8);
  const KernelEquations equations = level.equations(second.edges, roomy.shape().width);
  const double explained = explainedEnergy(equations, roomy);
  const double most = explainedEnergy(equations, fitKernel(equations, roomy));
  const double energy = dot(level.data(), level.data()) + 1e-9;
  return {.firstDoubt = first.doubt,
          .doubt = second.doubt,
          .unevenness = safeLog(second.doubtDeviation),
          .ringing = change.ofRoot,
          .correction = change.plain,
          .residual = meansOf(blurred(level.plane(), second.sharp, kernel), &level.data()).plain,
          .sparseEnergy = meansOf(second.restored).ofRoot,
          .variation = sharp.plain,
          .steepness = sharp.ofSquare,
          .trusted = meansOf(second.edges).ofSquare,
          .drift = std::log(std::max(most - explained, 0.0) / energy + 1e-3),
          .unexplained = std::log(std::max(1 - explained / energy, 0.0) + 1e-2)};
}

}  // namespace proxlens
