#include "core/learned/denoiser.h"

#include <array>
#include <cmath>

#include "core/array/parallel.h"
#include "core/learned/stored_weights.h"

namespace proxlens {
namespace {

// These are fixed by the training: see scripts/training/denoiser.py.
constexpr double usualNoise = 3.0 / 255;
constexpr double firstScale = 30.0 / 255;
constexpr float brightestTone = 1.1F;
constexpr float outputGain = 0.4F;
constexpr float toe = 0.003F;
const float rootOfToe = std::sqrt(toe);
const float rootSpan = std::sqrt(1 + toe) - rootOfToe;

// In cells of 2×2 pixels. Smaller tiles spend more on their surroundings, and larger ones leave the
// cache.
constexpr Index longestTileSide = 256;

// Below 0 the root goes on as a straight line.
float rootedTone(float light) {
  return (std::sqrt(std::max(light, 0.0F) + toe) - rootOfToe + std::min(light, 0.0F) / rootOfToe) /
         rootSpan;
}

float rootedLight(float tone) {
  const float above = std::max(tone, 0.0F) * rootSpan;
  return above * (above + 2 * rootOfToe) + std::min(tone, 0.0F) * rootSpan * rootOfToe;
}

// The size of the errors that a round expects. It falls to twice the noise.
double scaleOf(int round, double noise) {
  return firstScale * std::pow(2 * noise / firstScale, round / (Denoiser::rounds - 1.0));
}

// The side of equal tiles that cover this many pixels.
Index tileSideFor(Index pixels) {
  const Index periods = (pixels + Denoiser::period - 1) / Denoiser::period;
  const Index tiles = (periods * UNet::period + longestTileSide - 1) / longestTileSide;
  return (periods + tiles - 1) / tiles * UNet::period;
}

// One grey or colour slice on its way through the network, tile after tile. Each round sees another
// mirror image of it.
template <class T>
class SlicePass {
 public:
  SlicePass(const Array<T>& solution, const Array<T>& anchor, Array<T>& result, Index slice,
            int round, const DenoiserView& view)
      : shape_(result.shape()),
        colours_(shape_.channels == 3 ? 3 : 1),
        solution_(solution.row(0, slice)),
        anchor_(anchor.row(0, slice)),
        result_(result.row(0, slice)),
        view_(view),
        flips_{round % 2 == 1, round / 2 % 2 == 1},
        scale_(static_cast<float>(scaleOf(round, view.noise))),
        constants_{static_cast<float>(std::log(view.noise / usualNoise) / 2),
                   2.0F * round / (Denoiser::rounds - 1) - 1, colours_ == 1 ? 1.0F : 0.0F,
                   static_cast<float>(view.roughness), view.rooted ? 1.0F : 0.0F} {}

  // `left` and `top` are those of the map's first cell, in pixels.
  void fill(const FeatureMap& map, Index left, Index top) const {
    std::vector<Index> columns(2 * map.width);
    for (Index x = 0; x < 2 * map.width; ++x) columns[x] = inside(left + x, 0);
    parallelFor(map.height, [&](Index y, int) {
      const Index rows[] = {inside(top + 2 * y, 1) * shape_.width,
                            inside(top + 2 * y + 1, 1) * shape_.width};
      for (Index x = 0; x < map.width; ++x) {
        float* cell = map.at(x, y);
        Colour sum{};
        for (Index place = 0; place < 4; ++place) {
          const Index pixel = rows[place / 2] + columns[2 * x + place % 2];
          const Colour now = seen(solution_ + pixel);
          const Colour before = seen(anchor_ + pixel);
          storeOpponent(now, 1 / scale_, cell + place);
          storeOpponent({now[0] - before[0], now[1] - before[1], now[2] - before[2]}, 1 / scale_,
                        cell + 12 + place);
          for (int colour = 0; colour < 3; ++colour) sum[colour] += now[colour];
        }
        for (int colour = 0; colour < 3; ++colour) cell[24 + colour] = sum[colour] / 2 - 1;
        std::ranges::copy(constants_, cell + 27);
      }
    });
  }

  // Takes the errors that the network found from the solution. What it did not see passes by.
  void correct(const FeatureMap& errors, Index left, Index top) const {
    const auto white = static_cast<float>(view_.white);
    parallelFor(2 * errors.height, [&](Index y, int) {
      const Index row = unflipped(top + y, 1);
      if (row < 0 || row >= shape_.height) return;
      for (Index x = 0; x < 2 * errors.width; ++x) {
        const Index column = unflipped(left + x, 0);
        if (column < 0 || column >= shape_.width) continue;
        const float* found = errors.at(x / 2, y / 2) + y % 2 * 2 + x % 2;
        const float grey = found[0] * (4.0F / 3);
        const float redOverBlue = colours_ == 3 ? found[4] * (2.0F / 3) : 0;
        const float againstGreen = colours_ == 3 ? found[8] * (4.0F / 9) : 0;
        const Colour error{grey + redOverBlue + againstGreen, grey - 2 * againstGreen,
                           grey - redOverBlue + againstGreen};
        for (Index colour = 0; colour < colours_; ++colour) {
          const Index at = colour * shape_.voxels() + row * shape_.width + column;
          const float tone = toneOf(solution_[at]) - outputGain * scale_ * error[colour];
          result_[at] = white * (view_.rooted ? rootedLight(tone) : tone);
        }
      }
    });
  }

 private:
  using Colour = std::array<float, 3>;

  // The mirror stands on a multiple of the period, so that the cells stay where they were.
  Index unflipped(Index at, int axis) const {
    const Index periods = (shape_.extent(axis) + Denoiser::period - 1) / Denoiser::period;
    return flips_[axis] ? periods * Denoiser::period - 1 - at : at;
  }

  Index inside(Index at, int axis) const {
    const Index extent = shape_.extent(axis);
    const Index period = view_.periodic ? extent : 2 * extent;
    const Index wrapped = (unflipped(at, axis) % period + period) % period;
    return wrapped < extent ? wrapped : period - 1 - wrapped;
  }

  float toneOf(T value) const {
    const float share = static_cast<float>(value) * overWhite_;
    return view_.rooted ? rootedTone(share) : share;
  }

  Colour seen(const T* pixel) const {
    const auto tone = [&](Index colour) {
      return std::clamp(toneOf(pixel[colour * shape_.voxels()]), -brightestTone, brightestTone);
    };
    const float first = tone(0);
    return colours_ == 3 ? Colour{first, tone(1), tone(2)} : Colour{first, first, first};
  }

  // Brightness and two differences of colour, each with a channel for every place in the cell.
  static void storeOpponent(const Colour& colour, float factor, float* channels) {
    const auto [red, green, blue] = colour;
    channels[0] = (red + green + blue) * (factor / 4);
    channels[4] = (red - blue) * (factor * 3 / 4);
    channels[8] = (red + blue - 2 * green) * (factor * 3 / 8);
  }

  Shape shape_;
  Index colours_;
  const T* solution_;
  const T* anchor_;
  T* result_;
  DenoiserView view_;
  std::array<bool, 2> flips_;
  float overWhite_ = static_cast<float>(1 / view_.white);
  float scale_;
  std::array<float, 5> constants_;
};

}  // namespace

double DenoiserView::toneOf(double value) const {
  return rooted ? rootedTone(static_cast<float>(value / white)) : value / white;
}

double DenoiserView::valueOf(double tone) const {
  return white * (rooted ? rootedLight(static_cast<float>(tone)) : tone);
}

const Denoiser& Denoiser::shipped() {
  static const Denoiser denoiser(storedHalfFloats("prior-1.bin"));
  return denoiser;
}

double Denoiser::workingBytes(const Shape& shape) {
  // The unpacked weights take 10 MB, and are made from 3 MB.
  return 13e6 + UNet::Workspace::bytesFor(tileSideFor(shape.width), tileSideFor(shape.height));
}

Denoiser::Denoiser(std::span<const float> stored)
    : schedule_(stored.begin(), stored.begin() + Index{3} * rounds),
      network_(stored = stored.subspan(schedule_.size())) {}

Denoiser::Coupling Denoiser::coupling(int round, double noise) const {
  const float* stored = &schedule_.at(3 * static_cast<std::size_t>(round));
  const double onBrightness = std::pow(noise / scaleOf(round, noise), 2) *
                              std::exp(stored[0] + stored[1] * std::log(noise / usualNoise));
  return {onBrightness, onBrightness * std::exp(stored[2])};
}

template <class T>
Array<T> Denoiser::apply(const Array<T>& solution, const Array<T>& anchor, int round,
                         const DenoiserView& view, const std::stop_token& stop) const {
  const Shape& shape = solution.shape();
  // The tiles follow from the shape alone, so the number of threads changes no bit.
  const Index width = tileSideFor(shape.width);
  const Index height = tileSideFor(shape.height);
  UNet::Workspace workspace(width, height, stop);
  Array<T> result(shape);
  const Index slices = shape.depth * (shape.channels == 3 ? 1 : shape.channels);
  for (Index slice = 0; slice < slices; ++slice) {
    const SlicePass<T> pass(solution, anchor, result, slice, round, view);
    for (Index top = 0; top < shape.height; top += 2 * height) {
      for (Index left = 0; left < shape.width; left += 2 * width) {
        const FeatureMap input = workspace.input(width, height);
        pass.fill(input, left - 2 * UNet::reach, top - 2 * UNet::reach);
        const FeatureMap errors = network_.apply(input, workspace);
        if (stop.stop_requested()) return {};
        pass.correct(errors, left, top);
      }
    }
  }
  return result;
}

template Array<float> Denoiser::apply(const Array<float>&, const Array<float>&, int,
                                      const DenoiserView&, const std::stop_token&) const;
template Array<double> Denoiser::apply(const Array<double>&, const Array<double>&, int,
                                       const DenoiserView&, const std::stop_token&) const;

}  // namespace proxlens
