#pragma once

#include <optional>

#include "core/image/image.h"

namespace proxlens {

// How near an image is to the truth. Every function leaves out the pixels that are not finite in
// either, gives NaN where none is left, and throws InputError where the shapes differ.

// The range of the truth's integer type, or the maximum of a floating truth.
double defaultPeak(const Image& truth);

// What the difference x − truth adds up to. One pass gives every figure but SSIM.
struct ErrorSums {
  double squaredError = 0;
  double squaredTruth = 0;
  double count = 0;

  double meanSquaredError() const { return squaredError / count; }
  double psnr(double peak) const;  // 10 log₁₀(peak² / MSE), in dB; infinite for equal images.
  double relativeError() const;    // ‖x − truth‖ / ‖truth‖.
  double snr() const;              // 20 log₁₀(‖truth‖ / ‖x − truth‖), in dB.
};

ErrorSums errorSums(const Array<double>& image, const Array<double>& truth);

double psnr(const Array<double>& image, const Array<double>& truth, double peak);
double relativeError(const Array<double>& image, const Array<double>& truth);

// Wang, Bovik, Sheikh and Simoncelli (2004): a Gaussian window of 11 pixels and σ = 1.5 along each
// axis (fewer where the axis is shorter), averaged over the windows that fit and over channels.
double ssim(const Array<double>& image, const Array<double>& truth, double peak);

// (F − F*) / |F*|, or the plain difference where F* is 0.
double relativeGap(double objective, double optimum);

struct QualityOptions {
  std::optional<double> peak;  // defaultPeak where not given.
  Index border = 0;            // Pixels left out on each side in x and y.
};

struct Quality {
  double psnr = 0;
  double ssim = 0;
  double relativeError = 0;
  double snr = 0;
  double peak = 0;  // The one used.
};

// Also throws InputError for a border that leaves nothing or a peak that is not positive.
Quality measureQuality(const Image& image, const Image& truth, const QualityOptions& options = {});

}  // namespace proxlens
