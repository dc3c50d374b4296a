#include "core/learned/layer_kernels.h"

#include <algorithm>

#include "core/array/dispatch.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/learned/layer_kernels.cpp"
#include <hwy/foreach_target.h>

#include "core/array/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace proxlens::HWY_NAMESPACE {
namespace {

using Tag = CappedTag<float, panelColumns>;
using Vector = Vec<Tag>;
constexpr Index lanes = MaxLanes(Tag());
// Twelve sums stay in registers, which is enough to keep two multipliers busy.
constexpr Index vectorsAtOnce = std::min<Index>(panelColumns / lanes, 4);
constexpr Index rowsAtOnce = batchRows / vectorsAtOnce;

HWY_INLINE void multiplyBlock(const float* HWY_RESTRICT rows, Index inner,
                              const float* HWY_RESTRICT panel, Index columns,
                              float* HWY_RESTRICT products) {
  const Tag d;
  Vector sums[rowsAtOnce][vectorsAtOnce];
#pragma GCC unroll 12
  for (Index i = 0; i < batchRows; ++i) sums[i / vectorsAtOnce][i % vectorsAtOnce] = Zero(d);
  for (Index step = 0; step < inner; step += 4) {
#pragma GCC unroll 4
    for (Index k = step; k < step + 4; ++k) {
#pragma GCC unroll 12
      for (Index i = 0; i < batchRows; ++i) {
        const Index row = i / vectorsAtOnce;
        const Index vector = i % vectorsAtOnce;
        sums[row][vector] =
            MulAdd(Set(d, rows[row * inner + k]),
                   Load(d, panel + k * panelColumns + vector * lanes), sums[row][vector]);
      }
    }
  }
#pragma GCC unroll 12
  for (Index i = 0; i < batchRows; ++i) {
    const Index row = i / vectorsAtOnce;
    const Index vector = i % vectorsAtOnce;
    Store(sums[row][vector], d, products + row * columns + vector * lanes);
  }
}

// products[batchRows][columns] = rows[batchRows][inner] · weights[inner][columns].
HWY_NOINLINE void multiply(const float* rows, Index inner, const float* weights, Index columns,
                           float* products) {
  for (Index column = 0; column < columns; column += vectorsAtOnce * lanes) {
    const Index within = column % panelColumns;
    const float* panel = weights + (column - within) * inner + within;
    for (Index row = 0; row < batchRows; row += rowsAtOnce) {
      multiplyBlock(rows + row * inner, inner, panel, columns, products + row * columns + column);
    }
  }
}

// Bᵀ along one axis, for the points 0, ±1, ±2 and ∞.
template <class Read, class Write>
HWY_INLINE void toPoints(const Read& read, const Write& write) {
  const Tag d;
  const Vector in[] = {read(0), read(1), read(2), read(3), read(4), read(5)};
  const Vector two = Set(d, 2);
  const Vector four = Set(d, 4);
  const Vector nearEven = NegMulAdd(four, in[2], in[4]);
  const Vector nearOdd = NegMulAdd(four, in[1], in[3]);
  const Vector farEven = Sub(in[4], in[2]);
  const Vector farOdd = Sub(in[3], in[1]);
  write(0, MulAdd(four, Sub(in[0], in[2]), farEven));
  write(1, Add(nearEven, nearOdd));
  write(2, Sub(nearEven, nearOdd));
  write(3, MulAdd(two, farOdd, farEven));
  write(4, NegMulAdd(two, farOdd, farEven));
  write(5, NegMulAdd(four, farOdd, Sub(in[5], in[3])));
}

// Aᵀ along one axis.
template <class Read, class Write>
HWY_INLINE void fromPoints(const Read& read, const Write& write) {
  const Tag d;
  const Vector in[] = {read(0), read(1), read(2), read(3), read(4), read(5)};
  const Vector nearSum = Add(in[1], in[2]);
  const Vector nearDifference = Sub(in[1], in[2]);
  const Vector farSum = Add(in[3], in[4]);
  const Vector farDifference = Sub(in[3], in[4]);
  write(0, Add(Add(in[0], nearSum), farSum));
  write(1, MulAdd(Set(d, 2), farDifference, nearDifference));
  write(2, MulAdd(Set(d, 4), farSum, nearSum));
  write(3, MulAdd(Set(d, 8), farDifference, Add(nearDifference, in[5])));
}

HWY_INLINE Vector rectifiedIf(bool rectifies, Vector value) {
  return rectifies ? Max(value, Zero(Tag())) : value;
}

// A patch that overhangs the map repeats its edge. The cells made from that are not stored.
HWY_INLINE void spreadPatch(const FeatureMap map, bool rectifies, Index left, Index top,
                            float* points, Index pointStride) {
  const Tag d;
  const float* rows[6];
  Index columns[6];
  for (Index i = 0; i < 6; ++i) {
    rows[i] = map.at(0, std::min(top + i, map.height - 1));
    columns[i] = std::min(left + i, map.width - 1) * map.channels;
  }
  for (Index channel = 0; channel < map.channels; channel += lanes) {
    Vector across[6][6];
    for (Index y = 0; y < 6; ++y) {
      const float* row = rows[y] + channel;
      toPoints([&](Index x) HWY_ATTR { return rectifiedIf(rectifies, Load(d, row + columns[x])); },
               [&](Index x, Vector value) HWY_ATTR { across[x][y] = value; });
    }
    for (Index x = 0; x < 6; ++x) {
      float* first = points + 6 * x * pointStride + channel;
      toPoints([&](Index y) HWY_ATTR { return across[x][y]; },
               [&](Index y, Vector value) HWY_ATTR { Store(value, d, first + y * pointStride); });
    }
  }
}

HWY_INLINE void gatherPatch(const LayerWork work, Index left, Index top, const float* points,
                            Index pointStride) {
  const Tag d;
  const FeatureMap map = work.output;
  const Index width = std::min(patchSide, map.width - left);
  const Index height = std::min(patchSide, map.height - top);
  for (Index channel = 0; channel < map.channels; channel += lanes) {
    const Vector bias = Load(d, work.bias + channel);
    Vector down[patchSide][6];
    for (Index x = 0; x < 6; ++x) {
      const float* first = points + 6 * x * pointStride + channel;
      fromPoints([&](Index y) HWY_ATTR { return Load(d, first + y * pointStride); },
                 [&](Index y, Vector value) HWY_ATTR { down[y][x] = value; });
    }
    for (Index y = 0; y < height; ++y) {
      float* row = map.at(left, top + y) + channel;
      const float* skip = work.skip.values ? work.skip.at(left, top + y) + channel : nullptr;
      fromPoints([&](Index x) HWY_ATTR { return down[y][x]; },
                 [&](Index x, Vector value) HWY_ATTR {
                   if (x >= width) return;
                   value = rectifiedIf(work.rectifiesOutput, Add(value, bias));
                   if (skip != nullptr) value = Add(value, Load(d, skip + x * map.channels));
                   Store(value, d, row + x * map.channels);
                 });
    }
  }
}

HWY_FLATTEN void convolveKernel(const LayerWork& work, Index first, float* scratch) {
  const Index inputs = work.input.channels;
  const Index outputs = work.output.channels;
  const Index across = (work.output.width + patchSide - 1) / patchSide;
  const Index down = (work.output.height + patchSide - 1) / patchSide;
  const Index count = std::min(batchRows, across * down - first);
  // The extra cache line keeps the points from competing for the same sets of the cache.
  const Index inputStride = batchRows * inputs + panelColumns;
  const Index outputStride = batchRows * outputs + panelColumns;
  float* products = scratch + patchPoints * inputStride;

  if (count < batchRows) std::fill(scratch, products, 0.0F);
  for (Index i = 0; i < count; ++i) {
    spreadPatch(work.input, work.rectifiesInput, (first + i) % across * patchSide,
                (first + i) / across * patchSide, scratch + i * inputs, inputStride);
  }
  for (Index point = 0; point < patchPoints; ++point) {
    multiply(scratch + point * inputStride, inputs, work.weights + point * inputs * outputs,
             outputs, products + point * outputStride);
  }
  for (Index i = 0; i < count; ++i) {
    gatherPatch(work, (first + i) % across * patchSide, (first + i) / across * patchSide,
                products + i * outputs, outputStride);
  }
}

// One product takes a square of the input's cells, of side `from`, to one of side `to`.
template <Index from, Index to>
HWY_INLINE void mapCells(const LayerWork work, Index first, float* scratch) {
  const Tag d;
  const Index across = work.output.width / to;
  const Index count = std::min(batchRows, across * (work.output.height / to) - first);
  const Index inputRun = from * work.input.channels;
  const Index outputRun = to * work.output.channels;
  float* products = scratch + batchRows * from * inputRun;
  if (count < batchRows) std::fill(scratch, products, 0.0F);
  for (Index run = 0; run < count * from; ++run) {
    const Index cell = first + run / from;
    const float* source = work.input.at(cell % across * from, cell / across * from + run % from);
    for (Index i = 0; i < inputRun; i += lanes)
      Store(rectifiedIf(work.rectifiesInput, Load(d, source + i)), d, scratch + run * inputRun + i);
  }
  multiply(scratch, from * inputRun, work.weights, to * outputRun, products);
  for (Index run = 0; run < count * to; ++run) {
    const Index cell = first + run / to;
    const Index x = cell % across * to;
    const Index y = cell / across * to + run % to;
    const float* bias = work.bias + run % to * outputRun;
    const float* skip = work.skip.values ? work.skip.at(x, y) : nullptr;
    float* target = work.output.at(x, y);
    for (Index i = 0; i < outputRun; i += lanes) {
      Vector value = Add(Load(d, products + run * outputRun + i), Load(d, bias + i));
      value = rectifiedIf(work.rectifiesOutput, value);
      if (skip != nullptr) value = Add(value, Load(d, skip + i));
      Store(value, d, target + i);
    }
  }
}

void denseKernel(const LayerWork& work, Index first, float* scratch) {
  mapCells<1, 1>(work, first, scratch);
}

void halveKernel(const LayerWork& work, Index first, float* scratch) {
  mapCells<2, 1>(work, first, scratch);
}

void doubleKernel(const LayerWork& work, Index first, float* scratch) {
  mapCells<1, 2>(work, first, scratch);
}

}  // namespace
}  // namespace proxlens::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace proxlens {

void convolveBatch(const LayerWork& work, Index first, float* scratch) {
  PROXLENS_DISPATCH(convolveKernel)(work, first, scratch);
}

void denseBatch(const LayerWork& work, Index first, float* scratch) {
  PROXLENS_DISPATCH(denseKernel)(work, first, scratch);
}

void halveBatch(const LayerWork& work, Index first, float* scratch) {
  PROXLENS_DISPATCH(halveKernel)(work, first, scratch);
}

void doubleBatch(const LayerWork& work, Index first, float* scratch) {
  PROXLENS_DISPATCH(doubleKernel)(work, first, scratch);
}

}  // namespace proxlens
#endif
