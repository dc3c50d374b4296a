#include <cmath>
#include <limits>
#include <optional>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/operators/convolution.h"

namespace proxlens {
namespace {

// Past this many taps over all axes, the Fourier transform is quicker.
constexpr Index mostTaps = 96;

template <class T>
using Factors = std::array<std::vector<T>, 3>;

// The three rows whose outer product is one channel of the PSF, to within T's round-off.
template <class T>
std::optional<Factors<T>> factorised(const Array<double>& psf, Index channel) {
  const Shape& shape = psf.shape();
  const double* values = psf.row(0, 0, channel);
  const Index top = std::max_element(values, values + shape.voxels()) - values;
  const double peak = values[top];
  if (peak <= 0) return std::nullopt;
  const Index topX = top % shape.width;
  const Index topY = top / shape.width % shape.height;
  const Index topZ = top / (shape.width * shape.height);
  Factors<double> lines;
  for (Index x = 0; x < shape.width; ++x) lines[0].push_back(psf(x, topY, topZ, channel));
  for (Index y = 0; y < shape.height; ++y) lines[1].push_back(psf(topX, y, topZ, channel) / peak);
  for (Index z = 0; z < shape.depth; ++z) lines[2].push_back(psf(topX, topY, z, channel) / peak);

  const double tolerance = 8 * std::numeric_limits<T>::epsilon() * peak;
  for (const double alongZ : lines[2]) {
    for (const double alongY : lines[1]) {
      for (const double alongX : lines[0]) {
        if (std::abs(*values++ - alongX * alongY * alongZ) > tolerance) return std::nullopt;
      }
    }
  }
  Factors<T> factors;
  for (int axis = 0; axis < 3; ++axis) factors[axis].assign(lines[axis].begin(), lines[axis].end());
  return factors;
}

template <class T>
class SeparableConvolution final : public Convolution<T> {
 public:
  SeparableConvolution(std::vector<Factors<T>> factors, const std::array<Pass, 2>& passes)
      : factors_(std::move(factors)) {
    const Shape& widest = passes[0].input;
    const Index window = std::max(passes[0].windows[0].size(), passes[1].windows[0].size());
    const Index planeRows = factors_[0][2].size() > 1 ? widest.height : 0;
    scratch_.assign(workerCapacity(), {Array<T>(Shape{widest.width, planeRows}),
                                       Array<T>(Shape{widest.width}), Array<T>(Shape{window})});
  }

  void run(const Pass& pass, const Array<T>& input, Array<T>& output) override {
    const Shape& shape = pass.output;
    if (factors_[0][2].size() > 1) {
      parallelFor(shape.depth * shape.channels, [&](Index plane, int worker) {
        blurPlane(pass, input, plane % shape.depth, plane / shape.depth, output, scratch_[worker]);
      });
      return;
    }
    const Index rows = shape.size() / shape.width;
    parallelBlocks(rows, shape.width, [&](Index begin, Index end, int worker) {
      for (Index row = begin; row < end; ++row) {
        const Index z = row / shape.height % shape.depth;
        const Index channel = row / (shape.height * shape.depth);
        blurRow(pass, input.row(0, z, channel), row % shape.height, channel,
                output.data() + row * shape.width, scratch_[worker]);
      }
    });
  }

 private:
  struct Scratch {
    Array<T> plane;
    Array<T> row;
    Array<T> window;
  };

  // Output `index` of the sum along y or z, whose lines lie `stride` apart in `source`.
  void sumAcross(const Pass& pass, int axis, Index index, Index channel, const T* source,
                 Index stride, T* result) const {
    const std::vector<T>& taps = factors_[channel % factors_.size()][axis];
    const auto count = static_cast<Index>(taps.size());
    std::array<const T*, mostTaps> rows;
    std::array<T, mostTaps> weights;
    Index used = 0;
    for (Index tap = 0; tap < count; ++tap) {
      const Index line = pass.windows[axis].source(index + tap);
      if (line == Window::outside) continue;
      rows[used] = source + line * stride;
      weights[used++] = taps[pass.adjoint ? tap : count - 1 - tap];
    }
    combineRows(rows.data(), weights.data(), used, stride, result);
  }

  void blurRow(const Pass& pass, const T* plane, Index y, Index channel, T* result,
               Scratch& scratch) const {
    sumAcross(pass, 1, y, channel, plane, pass.input.width, scratch.row.data());
    pass.windows[0].gather(scratch.row.data(), 0, pass.windows[0].size(), scratch.window.data());
    const std::vector<T>& taps = factors_[channel % factors_.size()][0];
    const auto count = static_cast<Index>(taps.size());
    std::array<const T*, mostTaps> shifted;
    for (Index tap = 0; tap < count; ++tap) {
      shifted[tap] = scratch.window.data() + (pass.adjoint ? tap : count - 1 - tap);
    }
    combineRows(shifted.data(), taps.data(), count, pass.output.width, result);
  }

  void blurPlane(const Pass& pass, const Array<T>& input, Index z, Index channel, Array<T>& output,
                 Scratch& scratch) const {
    sumAcross(pass, 2, z, channel, input.row(0, 0, channel), pass.input.width * pass.input.height,
              scratch.plane.data());
    for (Index y = 0; y < pass.output.height; ++y) {
      blurRow(pass, scratch.plane.data(), y, channel, output.row(y, z, channel), scratch);
    }
  }

  std::vector<Factors<T>> factors_;  // For each channel of the PSF.
  std::vector<Scratch> scratch_;
};

}  // namespace

template <class T>
std::unique_ptr<Convolution<T>> makeSeparableConvolution(const Array<double>& psf,
                                                         const std::array<Pass, 2>& passes) {
  const Shape& shape = psf.shape();
  if (shape.width + shape.height + shape.depth > mostTaps) return nullptr;
  std::vector<Factors<T>> factors;
  for (Index channel = 0; channel < shape.channels; ++channel) {
    std::optional<Factors<T>> found = factorised<T>(psf, channel);
    if (!found) return nullptr;
    factors.push_back(std::move(*found));
  }
  return std::make_unique<SeparableConvolution<T>>(std::move(factors), passes);
}

template std::unique_ptr<Convolution<float>> makeSeparableConvolution(const Array<double>&,
                                                                      const std::array<Pass, 2>&);
template std::unique_ptr<Convolution<double>> makeSeparableConvolution(const Array<double>&,
                                                                       const std::array<Pass, 2>&);

}  // namespace proxlens
