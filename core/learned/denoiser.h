#pragma once

#include "core/learned/u_net.h"

namespace proxlens {

// What the denoiser is told of a problem. The network sees tones, in which white is 1.
struct DenoiserView {
  double white = 1;
  // The tones are about the square roots of the values, as suits noise that grows with the light.
  bool rooted = false;
  double noise = 0;  // The standard deviation of the data's brightness, in tones.
  // 0 for white noise and the true PSF, ½ for a camera's noise or a measured PSF, and 1 for an
  // estimated PSF.
  double roughness = 0;
  bool periodic = false;  // Otherwise the picture is mirrored at its edges.

  double toneOf(double value) const;
  double valueOf(double tone) const;
};

// D of the learned prior, as docs/learned.md describes it.
class Denoiser {
 public:
  static constexpr int version = 1;  // Of the weights.
  static constexpr int rounds = 6;
  // It treats a picture alike after a shift by a multiple of this many pixels.
  static constexpr Index period = 2 * UNet::period;
  // The noise that it was trained for.
  static constexpr double leastNoise = 0.25 / 255;
  static constexpr double greatestNoise = 20.0 / 255;

  // Its weights are unpacked on first use.
  static const Denoiser& shipped();
  // The most that it needs for a picture, beside the result.
  static double workingBytes(const Shape& shape);

  // ρ in ½‖Hx − z‖² + (ρ/2)‖x − anchor‖². Colour has less detail, so it is held more firmly.
  struct Coupling {
    double onBrightness;
    double onColour;
  };
  // Rounds count from 0.
  Coupling coupling(int round, double noise) const;

  // The next anchor, from a round's solution and its anchor; empty after a stop. Three channels are
  // red, green and blue. Any others, and the slices of a stack, are taken one by one.
  template <class T>
  Array<T> apply(const Array<T>& solution, const Array<T>& anchor, int round,
                 const DenoiserView& view, const std::stop_token& stop) const;

 private:
  explicit Denoiser(std::span<const float> stored);

  std::vector<float> schedule_;  // Three numbers for each round's coupling.
  UNet network_;
};

}  // namespace proxlens
