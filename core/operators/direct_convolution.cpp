#include "core/array/dispatch.h"
#include "core/operators/convolution.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/operators/direct_convolution.cpp"
#include <hwy/foreach_target.h>

#include "core/array/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

// The width of one task's outputs: a multiple of the kernel's stride on every target.
constexpr Index blockWidth = 384;
constexpr int rowsAtOnce = 4;

Index floatLanes() {
  return static_cast<Index>(Lanes(ScalableTag<float>()));
}

// Calls body(0), ..., body(count − 1), unrolled, so that arrays of vectors stay in registers.
template <int count, class Body>
HWY_INLINE void unrolled(const Body& body) {
  if constexpr (count > 0) {
    unrolled<count - 1>(body);
    body(count - 1);
  }
}

// Several rows of output at once, so that each load feeds several products. Tap t reads the window
// at offsets[t], and has a weight for each row. Rows lie `blockWidth` apart in `result`, and are
// rounded up to whole strides.
template <class T>
HWY_FLATTEN void rowsKernel(const T* window, const Index* offsets, const T* weights, Index taps,
                            Index width, T* result) {
  const ScalableTag<T> d;
  const auto lanes = static_cast<Index>(Lanes(d));
  constexpr int vectors = 3;  // Twelve sums, three values and a weight fill sixteen registers.
  for (Index x = 0; x < width; x += vectors * lanes) {
    Vec<decltype(d)> sums[rowsAtOnce * vectors], values[vectors];
    unrolled<rowsAtOnce * vectors>([&](int i) HWY_ATTR { sums[i] = Zero(d); });
    for (Index tap = 0; tap < taps; ++tap) {
      const T* source = window + offsets[tap] + x;
      unrolled<vectors>([&](int v) HWY_ATTR { values[v] = LoadU(d, source + v * lanes); });
      // Without this fence GCC loads each value again for every product.
      HWY_FENCE;
      unrolled<rowsAtOnce * vectors>([&](int i) HWY_ATTR {
        sums[i] =
            MulAdd(Set(d, weights[rowsAtOnce * tap + i / vectors]), values[i % vectors], sums[i]);
      });
    }
    unrolled<rowsAtOnce * vectors>([&](int i) HWY_ATTR {
      StoreU(sums[i], d, result + i / vectors * blockWidth + x + i % vectors * lanes);
    });
  }
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {
namespace {

using HWY_NAMESPACE::blockWidth;
using HWY_NAMESPACE::rowsAtOnce;

constexpr Index blockHeight = 64;
// Past this many taps for each lane of a vector, the Fourier transform is quicker.
constexpr Index mostTapsPerLane = 18;
// A long thin PSF has few taps, but its margin must be copied for every block.
constexpr Index longestSide = 64;

// The taps that are not zero in some rows of output, as rowsKernel takes them.
template <class T>
struct Taps {
  std::vector<Index> offsets;
  std::vector<T> weights;

  Taps(const Array<double>& psf, Index channel, bool adjoint) {
    const Shape& shape = psf.shape();
    const auto weight = [&](Index x, Index y) {
      if (y < 0 || y >= shape.height) return T{0};
      return static_cast<T>(adjoint ? psf(x, y, 0, channel)
                                    : psf(shape.width - 1 - x, shape.height - 1 - y, 0, channel));
    };
    for (Index y = 0; y < shape.height + rowsAtOnce - 1; ++y) {
      for (Index x = 0; x < shape.width; ++x) {
        std::array<T, rowsAtOnce> column{};
        for (int row = 0; row < rowsAtOnce; ++row) column[row] = weight(x, y - row);
        if (column == decltype(column){}) continue;
        offsets.push_back(y * (blockWidth + shape.width) + x);
        weights.insert(weights.end(), column.begin(), column.end());
      }
    }
  }
};

template <class T>
class DirectConvolution final : public Convolution<T> {
 public:
  DirectConvolution(const Shape& psf, std::vector<Taps<T>> taps)
      : psf_(psf),
        taps_(std::move(taps)),
        windows_(Shape{blockWidth + psf.width, blockHeight + psf.height - 1, workerCapacity()}),
        rows_(Shape{blockWidth, rowsAtOnce, workerCapacity()}) {}

  void run(const Pass& pass, const Array<T>& input, Array<T>& output) override {
    const Shape& shape = pass.output;
    const Index across = (shape.width + blockWidth - 1) / blockWidth;
    const Index down = (shape.height + blockHeight - 1) / blockHeight;
    parallelFor(across * down * shape.depth * shape.channels, [&](Index block, int worker) {
      const Index plane = block / (across * down);
      const Index x = block % across * blockWidth;
      const Index y = block / across % down * blockHeight;
      const Region region{x,
                          y,
                          plane % shape.depth,
                          std::min(blockWidth, shape.width - x),
                          std::min(blockHeight, shape.height - y),
                          1};
      convolve(pass, region, plane / shape.depth, input, output, worker);
    });
  }

 private:
  void convolve(const Pass& pass, const Region& block, Index channel, const Array<T>& input,
                Array<T>& output, int worker) {
    const Index length = block.width + psf_.width - 1;
    const Index roundedHeight = (block.height + rowsAtOnce - 1) / rowsAtOnce * rowsAtOnce;
    for (Index y = 0; y < roundedHeight + psf_.height - 1; ++y) {
      const Index source = pass.windows[1].source(block.y + y);
      T* row = windows_.row(y, worker);
      if (source == Window::outside) {
        std::fill_n(row, length, T{0});
      } else {
        pass.windows[0].gather(input.row(source, block.z, channel), block.x, length, row);
      }
    }
    const Taps<T>& taps = taps_[2 * (channel % psf_.channels) + (pass.adjoint ? 1 : 0)];
    for (Index y = 0; y < block.height; y += rowsAtOnce) {
      PROXLENS_DISPATCH(rowsKernel<T>)
      (windows_.row(y, worker), taps.offsets.data(), taps.weights.data(), std::ssize(taps.offsets),
       block.width, rows_.row(0, worker));
      for (Index row = 0; row < std::min<Index>(rowsAtOnce, block.height - y); ++row) {
        std::copy_n(rows_.row(row, worker), block.width,
                    output.row(block.y + y + row, block.z, channel) + block.x);
      }
    }
  }

  Shape psf_;
  std::vector<Taps<T>> taps_;  // Forward and adjoint, for each channel of the PSF.
  Array<T> windows_;
  Array<T> rows_;
};

}  // namespace

template <class T>
std::unique_ptr<Convolution<T>> makeDirectConvolution(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  if (shape.depth > 1 || std::max(shape.width, shape.height) > longestSide) return nullptr;
  const Index mostTaps = mostTapsPerLane * PROXLENS_DISPATCH(floatLanes)();
  std::vector<Taps<T>> taps;
  for (Index channel = 0; channel < shape.channels; ++channel) {
    for (const bool adjoint : {false, true}) taps.emplace_back(psf, channel, adjoint);
    if (std::ssize(taps.back().offsets) > mostTaps) return nullptr;
  }
  return std::make_unique<DirectConvolution<T>>(shape, std::move(taps));
}

template std::unique_ptr<Convolution<float>> makeDirectConvolution(const Array<double>&);
template std::unique_ptr<Convolution<double>> makeDirectConvolution(const Array<double>&);

}  // namespace proxlens
#endif
