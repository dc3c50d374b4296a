#include "core/operators/wavelet.h"

#include <cmath>
#include <numbers>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/operators/boundary.h"

namespace proxlens {
namespace {

constexpr Index mostWaveletTaps = 8;

// Daubechies' scaling filters (Ten Lectures on Wavelets, table 6.1).
std::vector<double> lowPass(WaveletFamily family) {
  using std::numbers::sqrt2;
  using std::numbers::sqrt3;
  if (family == WaveletFamily::haar) return {1 / sqrt2, 1 / sqrt2};
  if (family == WaveletFamily::daubechies4) {
    const double scale = 4 * sqrt2;
    return {(1 + sqrt3) / scale, (3 + sqrt3) / scale, (3 - sqrt3) / scale, (1 - sqrt3) / scale};
  }
  return {0.23037781330889650,  0.71484657055291565,  0.63088076792985891,  -0.027983769416859854,
          -0.18703481171909308, 0.030841381835560764, 0.032883011666885200, -0.010597401785069032};
}

template <class T>
class Wavelet final : public LinearOperator<T> {
 public:
  Wavelet(const Shape& shape, WaveletFamily family, int levels)
      : spare_(shape), rows_(Shape{shape.width + 2 * mostWaveletTaps, workerCapacity()}) {
    const std::vector<double> low = lowPass(family);
    taps_ = static_cast<Index>(low.size());
    for (Index tap = 0; tap < taps_; ++tap) {
      filters_[0][tap] = static_cast<T>(low[tap]);
      filters_[1][tap] = static_cast<T>((tap % 2 == 0 ? 1 : -1) * low[taps_ - 1 - tap]);
    }
    Shape box = shape;
    for (int level = 0; level < levels; ++level) {
      for (int axis = 0; axis < 3; ++axis) {
        if (box.extent(axis) > 1) stages_.push_back({box, axis});
      }
      box = {(box.width + 1) / 2, (box.height + 1) / 2, (box.depth + 1) / 2, box.channels};
    }
  }

  Shape inputShape() const override { return spare_.shape(); }
  Shape outputShape() const override { return spare_.shape(); }

  void apply(const Array<T>& input, Array<T>& output) override {
    std::copy(input.begin(), input.end(), output.begin());
    for (const Stage& stage : stages_) filter(stage, false, output);
  }

  void applyAdjoint(const Array<T>& input, Array<T>& output) override {
    std::copy(input.begin(), input.end(), output.begin());
    for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) {
      filter(*stage, true, output);
    }
  }

 private:
  // One axis of the corner box that a level works on.
  struct Stage {
    Shape box;
    int axis;
  };
  // One output along an axis is Σ weights[j] · input[indices[j]].
  struct Terms {
    std::array<Index, mostWaveletTaps> indices;
    std::array<T, mostWaveletTaps> weights;
    Index count = 0;

    void add(Index index, T weight) {
      indices[count] = index;
      weights[count++] = weight;
    }
  };

  // An axis holds its coarse coefficients, then the odd sample if there is one, then the details.
  Terms termsOf(Index index, Index length, bool inverse) const {
    const Index half = length / 2;
    const Index details = length - half;
    Terms terms;
    if (length % 2 == 1 && index == (inverse ? length - 1 : half)) {
      terms.add(inverse ? half : length - 1, 1);
    } else if (inverse) {
      for (Index tap = index % 2; tap < taps_; tap += 2) {
        const Index pair = wrapped((index - tap) / 2, half);
        terms.add(pair, filters_[0][tap]);
        terms.add(details + pair, filters_[1][tap]);
      }
    } else {
      const bool detail = index >= details;
      const Index pair = detail ? index - details : index;
      for (Index tap = 0; tap < taps_; ++tap) {
        terms.add((2 * pair + tap) % (2 * half), filters_[detail][tap]);
      }
    }
    return terms;
  }

  // Splits a row into even and odd samples, extended periodically, so each tap reads one run.
  void analyseRow(T* row, Index length, T* scratch) const {
    const Index half = length / 2;
    const Index reach = half + taps_ / 2 - 1;
    const std::array<T*, 2> phases{scratch, scratch + reach};
    for (Index pair = 0; pair < reach; ++pair) {
      const Index source = 2 * (pair < half ? pair : pair % half);
      phases[0][pair] = row[source];
      phases[1][pair] = row[source + 1];
    }
    std::array<const T*, mostWaveletTaps> runs;
    for (Index tap = 0; tap < taps_; ++tap) runs[tap] = phases[tap % 2] + tap / 2;
    if (length % 2 == 1) row[half] = row[length - 1];
    combineRows(runs.data(), filters_[0].data(), taps_, half, row);
    combineRows(runs.data(), filters_[1].data(), taps_, half, row + length - half);
  }

  void synthesiseRow(T* row, Index length, T* scratch, T* phases) const {
    const Index half = length / 2;
    const Index lead = taps_ / 2 - 1;
    const std::array<T*, 2> bands{scratch + lead, scratch + half + 2 * lead};
    for (int band = 0; band < 2; ++band) {
      const T* source = row + band * (length - half);
      std::copy_n(source, half, bands[band]);
      for (Index pair = -lead; pair < 0; ++pair) bands[band][pair] = source[wrapped(pair, half)];
    }
    if (length % 2 == 1) row[length - 1] = row[half];
    for (Index phase = 0; phase < 2; ++phase) {
      std::array<const T*, mostWaveletTaps> runs;
      std::array<T, mostWaveletTaps> weights;
      for (Index term = 0; term < taps_; ++term) {
        runs[term] = bands[term % 2] - term / 2;
        weights[term] = filters_[term % 2][term / 2 * 2 + phase];
      }
      combineRows(runs.data(), weights.data(), taps_, half, phases + phase * half);
    }
    for (Index pair = 0; pair < half; ++pair) {
      row[2 * pair] = phases[pair];
      row[2 * pair + 1] = phases[half + pair];
    }
  }

  void filter(const Stage& stage, bool inverse, Array<T>& values) {
    const Shape& box = stage.box;
    const auto forRows = [&](const auto& body) {
      parallelBlocks(box.size() / box.width, box.width, [&](Index begin, Index end, int worker) {
        for (Index row = begin; row < end; ++row) {
          body(row % box.height, row / box.height % box.depth, row / (box.height * box.depth),
               worker);
        }
      });
    };
    if (stage.axis == 0) {
      return forRows([&](Index y, Index z, Index channel, int worker) {
        T* row = values.row(y, z, channel);
        inverse ? synthesiseRow(row, box.width, rows_.row(worker), spare_.row(y, z, channel))
                : analyseRow(row, box.width, rows_.row(worker));
      });
    }
    forRows([&](Index y, Index z, Index channel, int) {
      const Terms terms = termsOf(stage.axis == 1 ? y : z, box.extent(stage.axis), inverse);
      std::array<const T*, mostWaveletTaps> rows;
      for (Index term = 0; term < terms.count; ++term) {
        const Index index = terms.indices[term];
        rows[term] =
            stage.axis == 1 ? values.row(index, z, channel) : values.row(y, index, channel);
      }
      combineRows(rows.data(), terms.weights.data(), terms.count, box.width,
                  spare_.row(y, z, channel));
    });
    forRows([&](Index y, Index z, Index channel, int) {
      std::copy_n(spare_.row(y, z, channel), box.width, values.row(y, z, channel));
    });
  }

  Index taps_ = 0;
  std::array<std::array<T, mostWaveletTaps>, 2> filters_{};  // Low and high pass.
  std::vector<Stage> stages_;
  Array<T> spare_;
  Array<T> rows_;  // One for each worker.
};

}  // namespace

template <class T>
std::unique_ptr<LinearOperator<T>> makeWavelet(const Shape& shape, WaveletFamily family,
                                               int levels) {
  return std::make_unique<Wavelet<T>>(shape, family, levels);
}

template std::unique_ptr<LinearOperator<float>> makeWavelet(const Shape&, WaveletFamily, int);
template std::unique_ptr<LinearOperator<double>> makeWavelet(const Shape&, WaveletFamily, int);

}  // namespace proxlens
