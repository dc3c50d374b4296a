#include "core/blind/search/polish.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/blind/search/track.h"

namespace proxlens {
namespace {

// BlindLevel gets the picture scaled to this deviation. Its prior is weaker at lower contrast.
constexpr double contrast = 0.15;
constexpr double leastNoise = 0.01;
constexpr int settlingSteps = 3;
constexpr int steps = 10;
// The two estimates err differently, so a mean of them is better than either.
constexpr double variationalShare = 0.6;

constexpr float clearing = 0.1;  // How hard the faint parts of the kernel are pushed to zero.

// A difference of mean square m gets the weight (strength / typical) (m / typical)^−exponent.
constexpr float typical = 1e-4;
constexpr float exponent = 0.78;
constexpr float strength = 1.2;
constexpr float shared = 0.25;  // The part of m that comes from the other direction.

// Blind deconvolution at one scale, by variational Bayes on the picture's differences y = k ∗ x + n
// (Levin, Weiss, Durand and Freeman, CVPR 2011; Wipf and Zhang, JMLR 15, 3595, 2014). Each sharp
// difference x has a mean and a variance. Carrying that variance into the kernel's step is what
// keeps the estimate from collapsing to "no blur".
class BlindLevel {
 public:
  // The plane has a contrast of about 1, and NaN drops a pixel. `noise` is its standard deviation.
  BlindLevel(const Array<double>& plane, Kernel kernel, double noise)
      : grid_{quickestLength(plane.shape().width + kernel.shape().width, false),
              quickestLength(plane.shape().height + kernel.shape().height, false), 1, 2},
        plane_(grid_.withChannels(1)),
        observed_(grid_, NAN),
        sharp_(grid_),
        kernel_(std::move(kernel)),
        noisePrecision_(plane_.laplacian().shape()),
        residual_(grid_),
        direction_(grid_),
        work_(grid_),
        noise_(noise) {
    for (Index axis = 0; axis < 2; ++axis) {
      for (Index y = 0; y + axis < plane.shape().height; ++y) {
        for (Index x = 0; x + 1 - axis < plane.shape().width; ++x) {
          const double difference = plane(x + 1 - axis, y + axis) - plane(x, y);
          if (std::isnan(difference)) continue;
          observed_(x, y, 0, axis) = sharp_(x, y, 0, axis) = difference;
          ++observations_;
        }
      }
    }
    observations_ = std::max(observations_, 1.0);
    const double power = dot(sharp_, sharp_) / observations_ + 1e-5;
    unexplained_ = 0.35 * power;
    precision_ = Array<float>(grid_, 1 / (10 * power));
  }

  // Each step updates the sharp differences, their variances, the kernel, and the residual's
  // variance. The first few hold the starting kernel fixed while the rest converges.
  Kernel run(const std::stop_token& stop) && {
    for (int step = 0; step < steps && !stop.stop_requested(); ++step) {
      weighFrequencies();
      completeData();
      updateDifferences();
      updateVariances();
      if (step < settlingSteps) continue;
      completeData();
      updateKernel();
    }
    return std::move(kernel_);
  }

 private:
  // Takes both channels through map(value, frequency, channel) in their spectrum.
  template <class Map>
  void filter(const Array<float>& from, Array<float>& to, const Map& map) {
    parallelFor(2, [&](Index channel, int) {
      Spectrum spectrum = plane_.forward(from, channel);
      for (Index f = 0; f < spectrum.size(); ++f) spectrum[f] = map(spectrum[f], f, channel);
      plane_.inverse(spectrum, to, channel);
    });
  }

  std::array<Spectrum, 2> spectraOf(const Array<float>& field) const {
    std::array<Spectrum, 2> spectra;
    parallelFor(2, [&](Index channel, int) { spectra[channel] = plane_.forward(field, channel); });
    return spectra;
  }

  // Differencing amplifies white noise at high frequencies, so the low ones get more weight.
  void weighFrequencies() {
    transfer_ = plane_.transfer(kernel_);
    const Shape& half = noisePrecision_.shape();
    information_ = 0;
    for (Index y = 0; y < half.height; ++y) {
      for (Index x = 0; x < half.width; ++x) {
        noisePrecision_(x, y) = 1 / (unexplained_ + noise_ * noise_ / 2 * plane_.laplacian()(x, y));
        // The half spectrum stands for its mirror image too.
        const double copies = x == 0 || 2 * x == grid_.width ? 1 : 2;
        information_ +=
            copies * noisePrecision_(x, y) * std::norm(transfer_(x, y)) / grid_.voxels();
      }
    }
  }

  // Filling the gaps with the present prediction makes both steps' equations convolutions.
  void completeData() {
    Array<float>& data = work_;
    filter(sharp_, data, [&](auto value, Index f, Index) { return times(value, transfer_[f]); });
    double misfit = 0;
    for (Index i = 0; i < data.size(); ++i) {
      if (std::isnan(observed_[i])) continue;
      misfit += std::pow(observed_[i] - data[i], 2);
      data[i] = observed_[i];
    }
    complete_ = spectraOf(data);
    const double variance = (misfit + uncertainty_ * dot(kernel_, kernel_)) / observations_;
    if (uncertainty_ > 0)
      unexplained_ = std::max(variance - 2 * noise_ * noise_, 0.5 * noise_ * noise_) + 1e-5;
  }

  // Conjugate gradients on (HᵀQH + W) x = HᵀQy, preconditioned by the diagonal.
  void updateDifferences() {
    const Index size = grid_.size();
    const auto information = static_cast<float>(information_);
    filter(sharp_, residual_, [&](auto value, Index f, Index channel) {
      return noisePrecision_[f] *
             times(std::conj(transfer_[f]), complete_[channel][f] - times(transfer_[f], value));
    });
    for (Index i = 0; i < size; ++i) residual_[i] -= precision_[i] * sharp_[i];

    double previous = HUGE_VAL;
    for (int step = 0; step < 6; ++step) {
      for (Index i = 0; i < size; ++i) work_[i] = residual_[i] / (information + precision_[i]);
      const double agreement = dot(residual_, work_);
      if (!(agreement > 0)) return;
      const auto memory = static_cast<float>(agreement / std::exchange(previous, agreement));
      combine(1, work_, memory, direction_, direction_);
      filter(direction_, work_, [&](auto value, Index f, Index) {
        return value * (noisePrecision_[f] * powerOf(transfer_[f]));
      });
      for (Index i = 0; i < size; ++i) work_[i] += precision_[i] * direction_[i];
      const auto length = static_cast<float>(agreement / dot(direction_, work_));
      combine(1, sharp_, length, direction_, sharp_);
      combine(1, residual_, -length, work_, residual_);
    }
  }

  // The variance of x is taken from the diagonal alone. The weights then follow from E[x²] as in
  // reweighted least squares, with a share of the other direction's E[x²] mixed in.
  void updateVariances() {
    const Index count = grid_.voxels();
    const auto weight = [&](float own, float other) {
      return strength * std::pow((own + shared * (other - own)) / typical, -exponent) / typical;
    };
    uncertainty_ = parallelSum(count, 1, [&](Index begin, Index end, int) {
      Sums sum{};
      const auto meanSquare = [&](Index i) {
        const float variance = 1 / (static_cast<float>(information_) + precision_[i]);
        if (!std::isnan(observed_[i])) sum[0] += variance;
        return sharp_[i] * sharp_[i] + variance;
      };
      for (Index i = begin; i < end; ++i) {
        const float across = meanSquare(i);
        const float down = meanSquare(count + i);
        precision_[i] = weight(across, down);
        precision_[count + i] = weight(down, across);
      }
      return sum;
    })[0];
  }

  // Minimises ‖y − k ∗ x‖² + (Σ variances)‖k‖², both norms weighted by Q.
  void updateKernel() {
    const std::array<Spectrum, 2> spectra = spectraOf(sharp_);
    Spectrum power = emptySpectrum(transfer_.shape()), match = power;
    const auto uncertainty = static_cast<float>(uncertainty_ / 2);
    for (const Index channel : {0, 1}) {
      for (Index f = 0; f < power.size(); ++f) {
        match[f] +=
            noisePrecision_[f] * times(std::conj(spectra[channel][f]), complete_[channel][f]);
        power[f] += noisePrecision_[f] * (powerOf(spectra[channel][f]) + uncertainty);
      }
    }
    KernelEquations equations{plane_.aboutOrigin(power, 2 * sideOf(kernel_) - 1),
                              plane_.aboutOrigin(match, sideOf(kernel_))};
    // Linearises the penalty Σ log(k + faint), which removes faint values and spares bright ones.
    const float faint = 0.05F * std::ranges::max(kernel_);
    for (Index i = 0; i < kernel_.size(); ++i) {
      equations.correlation[i] -=
          clearing * energyOf(equations) * faint * faint / (kernel_[i] + faint);
    }
    // A slight penalty on ‖∇k‖² settles the frequencies that the picture says nothing about.
    const Kernel kernel =
        fitKernel(equations, kernel_, {.sparsity = 0, .ridge = 0, .roughness = 0.002});

    const auto sum = static_cast<float>(std::accumulate(kernel.begin(), kernel.end(), 0.0));
    if (!(sum > 0)) return;
    for (Index i = 0; i < kernel.size(); ++i) kernel_[i] = kernel[i] / sum;
    for (float& value : sharp_) value *= sum;
  }

  // The grid is periodic, with an unobserved gap as wide as the kernel: the open boundary. Its two
  // channels are the differences along x and y.
  Shape grid_;
  PeriodicPlane plane_;     // For one channel.
  Array<float> observed_;   // y; NaN where unknown.
  Array<float> sharp_;      // The mean of x.
  Array<float> precision_;  // w, the weights of the sparse prior.
  Kernel kernel_;

  ComplexArray<float> transfer_;  // K, the kernel's spectrum.
  std::array<Spectrum, 2>
      complete_;                 // The spectrum of y, with k ∗ x standing in where it is unknown.
  Array<float> noisePrecision_;  // Q, one over the variance of n at each frequency.

  // Scratch, kept because fresh pages cost as much as the transforms.
  Array<float> residual_;
  Array<float> direction_;
  Array<float> work_;

  double observations_ = 0;
  double noise_;
  double unexplained_ = 0;  // The white part of n: what the model misses, beyond the noise.
  double information_ = 0;  // The mean of Q|K|².
  double uncertainty_ = 0;  // The sum of the variances of x.
};

}  // namespace

Kernel polished(const Kernel& kernel, const Scene& scene, Light light, double scale,
                const std::stop_token& stop) {
  const Index side = sideOf(kernel) + 2;
  const View view = scene.view(light, scale, (side > 56 ? 640 : 512) - side - 8);
  Track track{.light = light, .kernel = kernel};
  {
    Level level(view, side);
    improve(track, level, side, 3, stop, lightPenalties);
  }
  Kernel mixed = framed(track.kernel, sideOf(track.kernel) + 2);
  Array<double> plane(view.grey.shape());
  for (Index i = 0; i < plane.size(); ++i) {
    const bool spoilt = view.clipped[i] > 0.1 || (!view.missing.empty() && view.missing[i] > 0.1);
    plane[i] = spoilt ? NAN : contrast * view.grey[i];
  }
  const Kernel thinned =
      BlindLevel(plane, mixed, contrast * std::hypot(view.noise, leastNoise)).run(stop);
  for (Index i = 0; i < mixed.size(); ++i) mixed[i] += variationalShare * (thinned[i] - mixed[i]);
  return trimmed(cleaned(mixed, 0.02, 0.02));
}

}  // namespace proxlens
