#include "core/learned/layer_kernels.h"

#include <hwy/cache_control.h>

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

using Wide = Rebind<std::int32_t, Tag>;

// Adds a pair of values times the pair of weights of each column. Some processors keep the sums in
// two vectors, which `pairTotals` joins.
#if HWY_TARGET == HWY_SCALAR
HWY_INLINE void addPairProducts(const std::int16_t* pair, const std::int16_t* weights,
                                Vec<Wide>& sums, Vec<Wide>&) {
  sums = Add(sums, Set(Wide(), pair[0] * weights[0] + pair[1] * weights[1]));
}
HWY_INLINE Vec<Wide> pairTotals(Vec<Wide> sums, Vec<Wide>) {
  return sums;
}
#else
HWY_INLINE void addPairProducts(const std::int16_t* pair, const std::int16_t* weights,
                                Vec<Wide>& sums, Vec<Wide>& others) {
  const Repartition<std::int16_t, Wide> narrow;
  std::int32_t both = 0;
  hwy::CopyBytes<sizeof(both)>(pair, &both);
  sums = ReorderWidenMulAccumulate(Wide(), BitCast(narrow, Set(Wide(), both)),
                                   Load(narrow, weights), sums, others);
}
HWY_INLINE Vec<Wide> pairTotals(Vec<Wide> sums, Vec<Wide> others) {
  return RearrangeToOddPlusEven(sums, others);
}
#endif

// `multiply` in integers, for `vectors` of columns from `column` on. `units` scales each column.
template <Index vectors>
HWY_INLINE void multiplyIntegerBlock(const std::int16_t* HWY_RESTRICT rows, Index inner,
                                     const std::int16_t* HWY_RESTRICT weights, const float* units,
                                     Index column, Index columns, float* HWY_RESTRICT products) {
  const Wide d;
  constexpr Index count = batchRows / vectors;
  const std::int16_t* panels[vectors];
  for (Index v = 0; v < vectors; ++v) {
    const Index first = column + v * lanes, within = first % panelColumns;
    panels[v] = weights + (first - within) * inner + 2 * within;
  }
  for (Index top = 0; top < batchRows; top += count) {
    Vec<Wide> sums[count * vectors], others[count * vectors];
#pragma GCC unroll 12
    for (Index i = 0; i < count * vectors; ++i) sums[i] = others[i] = Zero(d);
    const std::int16_t* pairs = rows + top * inner;
#pragma GCC unroll 2
    for (Index k = 0; k < inner; k += 2) {
#pragma GCC unroll 12
      for (Index i = 0; i < count * vectors; ++i) {
        addPairProducts(pairs + i / vectors * inner + k, panels[i % vectors] + k * panelColumns,
                        sums[i], others[i]);
      }
    }
#pragma GCC unroll 12
    for (Index i = 0; i < count * vectors; ++i) {
      const Index at = column + i % vectors * lanes;
      Store(Mul(ConvertTo(Tag(), pairTotals(sums[i], others[i])), Load(Tag(), units + at)), Tag(),
            products + (top + i / vectors) * columns + at);
    }
  }
}

HWY_NOINLINE void multiplyIntegers(const std::int16_t* rows, Index inner,
                                   const std::int16_t* weights, const float* units, Index columns,
                                   float* products) {
  Index column = 0;
  if (columns / lanes % 2 == 1 && columns >= 3 * lanes) {
    multiplyIntegerBlock<3>(rows, inner, weights, units, column, columns, products);
    column = 3 * lanes;
  }
  for (; column + 2 * lanes <= columns; column += 2 * lanes)
    multiplyIntegerBlock<2>(rows, inner, weights, units, column, columns, products);
  if (column < columns)
    multiplyIntegerBlock<1>(rows, inner, weights, units, column, columns, products);
}

constexpr double nearSquare = nearPoint * nearPoint, farSquare = farPoint * farPoint;
// The most that Bᵀ can enlarge a value by, along one axis.
constexpr double greatestGain = (1 + farSquare) * (1 + nearPoint);

// Bᵀ along one axis.
template <class Read, class Write>
HWY_INLINE void toPoints(const Read& read, const Write& write) {
  const Tag d;
  const Vector in[] = {read(0), read(1), read(2), read(3), read(4), read(5)};
  const Vector near = constant(d, nearSquare), far = constant(d, farSquare);
  const Vector nearEven = NegMulAdd(far, in[2], in[4]);
  const Vector nearOdd = NegMulAdd(far, in[1], in[3]);
  const Vector farEven = NegMulAdd(near, in[2], in[4]);
  const Vector farOdd = NegMulAdd(near, in[1], in[3]);
  write(0, NegMulAdd(near, NegMulAdd(far, in[0], in[2]), nearEven));
  write(1, MulAdd(constant(d, nearPoint), nearOdd, nearEven));
  write(2, NegMulAdd(constant(d, nearPoint), nearOdd, nearEven));
  write(3, MulAdd(constant(d, farPoint), farOdd, farEven));
  write(4, NegMulAdd(constant(d, farPoint), farOdd, farEven));
  write(5, NegMulAdd(near, nearOdd, NegMulAdd(far, in[3], in[5])));
}

// Aᵀ along one axis.
template <class Read, class Write>
HWY_INLINE void fromPoints(const Read& read, const Write& write) {
  const Tag d;
  const Vector in[] = {read(0), read(1), read(2), read(3), read(4), read(5)};
  const Vector nearSum = Add(in[1], in[2]);
  const Vector nearOdd = Mul(constant(d, nearPoint), Sub(in[1], in[2]));
  const Vector farSum = Add(in[3], in[4]);
  const Vector farOdd = Mul(constant(d, farPoint), Sub(in[3], in[4]));
  const Vector near = constant(d, nearSquare), far = constant(d, farSquare);
  write(0, Add(Add(in[0], nearSum), farSum));
  write(1, Add(nearOdd, farOdd));
  write(2, MulAdd(far, farSum, Mul(near, nearSum)));
  write(3, MulAdd(far, farOdd, MulAdd(near, nearOdd, in[5])));
}

HWY_INLINE Vector rectifiedIf(bool rectifies, Vector value) {
  return rectifies ? Max(value, Zero(Tag())) : value;
}

// A patch that overhangs the map repeats its edge. The cells made from that are not stored. Returns
// the unit of its integers.
HWY_INLINE float spreadPatch(const FeatureMap map, bool rectifies, Index left, Index top,
                             std::int16_t* points, Index pointStride) {
  const Tag d;
  const float* rows[6];
  Index columns[6];
  for (Index i = 0; i < 6; ++i) {
    rows[i] = map.at(0, std::min(top + i, map.height - 1));
    columns[i] = std::min(left + i, map.width - 1) * map.channels;
  }
  Vector sizes[6];
  for (Vector& size : sizes) size = Set(d, 1e-20F);
  for (Index channel = 0; channel < map.channels; channel += lanes) {
    for (const float* row : rows) {
      for (Index x = 0; x < 6; ++x) {
        const Vector value = Load(d, row + channel + columns[x]);
        sizes[x] = Max(sizes[x], rectifies ? value : Abs(value));
      }
    }
  }
  for (Index x = 1; x < 6; ++x) sizes[0] = Max(sizes[0], sizes[x]);
  const float unit = GetLane(MaxOfLanes(d, sizes[0])) *
                     static_cast<float>(greatestGain * greatestGain / greatestInteger);
  const Vector scale = Set(d, 1 / unit);
  const Rebind<std::int16_t, Tag> narrow;
  for (Index channel = 0; channel < map.channels; channel += lanes) {
    Vector across[6][6];
    for (Index y = 0; y < 6; ++y) {
      const float* row = rows[y] + channel;
      toPoints([&](Index x) HWY_ATTR { return rectifiedIf(rectifies, Load(d, row + columns[x])); },
               [&](Index x, Vector value) HWY_ATTR { across[x][y] = value; });
    }
    for (Index x = 0; x < 6; ++x) {
      std::int16_t* first = points + 6 * x * pointStride + channel;
      toPoints([&](Index y) HWY_ATTR { return Mul(across[x][y], scale); },
               [&](Index y, Vector value) HWY_ATTR {
                 StoreU(DemoteTo(narrow, NearestInt(value)), narrow, first + y * pointStride);
               });
    }
  }
  return unit;
}

HWY_INLINE void gatherPatch(const LayerWork work, Index left, Index top, const float* points,
                            Index pointStride, float unit) {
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
                   value = rectifiedIf(work.rectifiesOutput, MulAdd(value, Set(d, unit), bias));
                   if (skip != nullptr) value = Add(value, Load(d, skip + x * map.channels));
                   Store(value, d, row + x * map.channels);
                 });
    }
  }
}

// Asks for the cells of one row of a patch, which arrive while the products are being taken.
HWY_INLINE void prefetchCells(const FeatureMap& map, Index left, Index y) {
  if (y >= map.height) return;
  const float* cells = map.at(left, y);
  for (Index i = 0; i < patchSide * map.channels; i += panelColumns) hwy::Prefetch(cells + i);
}

HWY_FLATTEN void convolveKernel(const LayerWork& work, Index first, float* scratch) {
  const Index inputs = work.input.channels;
  const Index outputs = work.output.channels;
  const Index across = (work.output.width + patchSide - 1) / patchSide;
  const Index down = (work.output.height + patchSide - 1) / patchSide;
  const Index count = std::min(batchRows, across * down - first);
  // The extra cache line keeps the points from competing for the same sets of the cache.
  const Index inputStride = batchRows * inputs + 2 * panelColumns;
  const Index outputStride = batchRows * outputs + panelColumns;
  auto* points = reinterpret_cast<std::int16_t*>(scratch);
  float* products = scratch + patchPoints * inputStride / 2;

  if (count < batchRows) std::fill_n(points, patchPoints * inputStride, 0);
  float units[batchRows];
  for (Index i = 0; i < count; ++i) {
    units[i] = spreadPatch(work.input, work.rectifiesInput, (first + i) % across * patchSide,
                           (first + i) / across * patchSide, points + i * inputs, inputStride);
  }
  for (Index point = 0; point < patchPoints; ++point) {
    // Three points' time is spent on the output of one patch, and on the input of one to come.
    const Index patch = first + point / 3, coming = patch + batchRows, third = point % 3;
    for (Index y = 2 * third; y < 2 * third + 2; ++y) {
      prefetchCells(work.input, coming % across * patchSide, coming / across * patchSide + y);
      if (y < patchSide)
        prefetchCells(work.output, patch % across * patchSide, patch / across * patchSide + y);
    }
    multiplyIntegers(points + point * inputStride, inputs, work.integers + point * inputs * outputs,
                     work.weights + point * outputs, outputs, products + point * outputStride);
  }
  for (Index i = 0; i < count; ++i) {
    gatherPatch(work, (first + i) % across * patchSide, (first + i) / across * patchSide,
                products + i * outputs, outputStride, units[i]);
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
