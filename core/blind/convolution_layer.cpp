#include "core/blind/convolution_layer.h"

#include <stdexcept>

#include "core/array/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/blind/convolution_layer.cpp"
#include <hwy/foreach_target.h>

#include "core/array/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

// Sums a block of `pixels` × `vectors` in registers, so each load serves several products.
template <int vectors, int pixels>
HWY_INLINE void convolveBlocks(const Features& input, Index y, Index side, const float* weights,
                               const Array<float>& biases, float* result) {
  const CappedTag<float, 16> d;
  const auto lanes = static_cast<Index>(Lanes(d));
  const Index inputs = input.channels();
  const Index outputs = biases.size();
  for (Index first = 0; first < outputs; first += vectors * lanes) {
    for (Index x = 0; x < input.width(); x += pixels) {
      Vec<decltype(d)> sums[pixels * vectors];
#pragma GCC unroll 24
      for (int sum = 0; sum < pixels * vectors; ++sum) {
        sums[sum] = Load(d, biases.data() + first + sum % vectors * lanes);
      }
      const float* weight = weights + first;
      for (Index down = 0; down < side; ++down) {
        const float* values = input.row(y + down - side / 2) + (x - side / 2) * inputs;
        for (Index tap = 0; tap < side * inputs; ++tap, weight += outputs) {
#pragma GCC unroll 24
          for (int sum = 0; sum < pixels * vectors; ++sum) {
            sums[sum] = MulAdd(Set(d, values[tap + sum / vectors * inputs]),
                               Load(d, weight + sum % vectors * lanes), sums[sum]);
          }
        }
      }
#pragma GCC unroll 24
      for (int sum = 0; sum < pixels * vectors; ++sum) {
        Store(sums[sum], d, result + (x + sum / vectors) * outputs + first + sum % vectors * lanes);
      }
    }
  }
}

void convolveRow(const Features& input, Index y, Index side, const float* weights,
                 const Array<float>& biases, float* result) {
  if (biases.size() % 48 == 0) {
    convolveBlocks<3, 4>(input, y, side, weights, biases, result);
  } else {
    convolveBlocks<2, 6>(input, y, side, weights, biases, result);
  }
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {
namespace {

// A row's last block runs over its end by less than this many pixels.
constexpr Index overrun = 6;

}  // namespace

// A row's last block reads into the next row, so there is a spare row below the border.
Features::Features(Index width, Index height, Index channels)
    : width_(width),
      channels_(channels),
      values_(Shape{std::max(width + 2, overrun + 2) * channels, height + 3}) {}

ConvolutionLayer::ConvolutionLayer(std::span<const float>& stored, Index inputs, Index outputs,
                                   Index side)
    : side_(side), biases_(Shape{outputs % 48 == 0 ? outputs : (outputs + 31) / 32 * 32}) {
  const Index taps = side * side;
  const Index count = outputs * inputs * taps;
  if (std::ssize(stored) < count + outputs) {
    throw std::logic_error("The stored network is shorter than its layers.");
  }
  weights_ = Array<float>(Shape{stride(), inputs, taps});
  for (Index i = 0; i < count; ++i) {
    weights_(i / (taps * inputs), i / taps % inputs, i % taps) = stored[i];
  }
  std::copy_n(stored.data() + count, outputs, biases_.data());
  stored = stored.subspan(count + outputs);
}

void ConvolutionLayer::apply(const Features& input,
                             FunctionRef<void(Index, const float*)> take) const {
  const auto convolve = PROXLENS_DISPATCH(convolveRow);
  parallelBlocks(input.height(), input.width() * stride(), [&](Index begin, Index end, int) {
    Array<float> result(Shape{stride(), input.width() + overrun});
    for (Index y = begin; y < end; ++y) {
      convolve(input, y, side_, weights_.data(), biases_, result.data());
      take(y, result.data());
    }
  });
}

}  // namespace proxlens
#endif
