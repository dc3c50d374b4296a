#include "core/restore/blocks.h"

#include <cmath>

#include "core/array/parallel.h"
#include "core/image/image.h"
#include "core/operators/resampling.h"

namespace proxlens {
namespace {

// Set by judgement: the deviation of the neighbourhood, in blocks, and how much more a change
// counts than the detail does.
constexpr double reachOfChange = 2;
constexpr float weightOfChange = 4;

// For each block, the share of its detail that goes.
Array<float> lostShares(const Blocks& data, const Array<double>& restored) {
  const Index count = data.variances.size();
  Array<float> changes(data.variances.shape());
  parallelBlocks(count, 1, [&](Index begin, Index end, int) {
    for (Index first = 0; first < restored.size(); first += count) {
      for (Index i = begin; i < end; ++i)
        changes[i] += static_cast<float>(std::pow(restored[first + i] - data.means[first + i], 2));
    }
  });
  changes = smoothedPlanes(changes, reachOfChange);
  const Array<float> details = smoothedPlanes(data.variances, reachOfChange);
  for (Index i = 0; i < count; ++i) {
    if (changes[i] > 0) changes[i] /= changes[i] + details[i] / weightOfChange;
  }
  return smoothedPlanes(changes, 1);
}

}  // namespace

Blocks blocksOf(const Array<double>& values, Index bin, double clipping) {
  const Shape& shape = values.shape();
  const Shape small{(shape.width + bin - 1) / bin, (shape.height + bin - 1) / bin, shape.depth};
  Blocks blocks{bin, Array<double>(small.withChannels(shape.channels)), Array<float>(small)};
  parallelFor(small.height * small.depth, [&](Index line, int) {
    const Index y = line % small.height, z = line / small.height;
    const Index rows = std::min(bin, shape.height - y * bin);
    for (Index channel = 0; channel < shape.channels; ++channel) {
      const double* top = values.row(y * bin, z, channel);
      for (Index x = 0; x < small.width; ++x) {
        double count = 0, sum = 0, squares = 0, clipped = 0, greatest = -HUGE_VAL;
        for (Index v = 0; v < rows; ++v) {
          for (Index u = x * bin; u < std::min((x + 1) * bin, shape.width); ++u) {
            const double value = top[v * shape.width + u];
            if (value >= clipping) {
              ++clipped;
              greatest = std::max(greatest, value);
            }
            if (!(value < clipping)) continue;
            ++count;
            sum += value;
            squares += value * value;
          }
        }
        const double mean = count > 0 ? sum / count : NAN;
        blocks.means(x, y, z, channel) = clipped > 0 && clipped >= count ? greatest : mean;
        if (count > 0)
          blocks.variances(x, y, z) +=
              static_cast<float>(std::max(squares / count - mean * mean, 0.0));
      }
    }
  });
  return blocks;
}

// data + ↑(change) − ↑(lost) (data − ↑(means)), with the two products of smooth factors merged.
void addRestoration(Array<double>& picture, Blocks data, const Array<double>& restored) {
  const Shape& shape = picture.shape();
  for (Index i = 0; i < restored.size(); ++i) {
    if (std::isnan(data.means[i])) data.means[i] = restored[i];
  }
  const auto along = [&](int axis) {
    return lanczosFilter(placesAtScale(shape.extent(axis), static_cast<double>(data.bin)),
                         restored.shape().extent(axis));
  };
  const std::array<AxisFilter, 3> enlarging{along(0), along(1)};
  const Array<float> shares = lostShares(data, restored);
  const Array<float> lost = filtered<float>(shares, enlarging);
  const Range range = finiteRange(restored);
  Array<float> coarse(shares.shape());
  for (Index channel = 0; channel < shape.channels; ++channel) {
    const double *before = data.means.row(0, 0, channel), *after = restored.row(0, 0, channel);
    for (Index i = 0; i < coarse.size(); ++i)
      coarse[i] = static_cast<float>(after[i] - before[i] + shares[i] * before[i]);
    const Array<float> added = filtered<float>(coarse, enlarging);
    parallelFor(shape.height * shape.depth, [&](Index line, int) {
      const Index y = line % shape.height, z = line / shape.height;
      double* row = picture.row(y, z, channel);
      for (Index x = 0, i = line * shape.width; x < shape.width; ++x, ++i) {
        const double value =
            std::isnan(row[x]) ? data.means(x / data.bin, y / data.bin, z, channel) : row[x];
        row[x] = std::clamp(value + (added[i] - lost[i] * value), std::min(range.low, value),
                            std::max(range.high, value));
      }
    });
  }
}

}  // namespace proxlens
