#include "core/workflow/preview/binning.h"

#include <tuple>

#include "core/array/parallel.h"

namespace proxlens {

template <class T>
Array<double> binned(const Array<T>& values, const Region& region, Index bin) {
  const Shape shape{cells(region.width, bin), cells(region.height, bin), values.shape().depth,
                    values.shape().channels};
  Array<double> means(shape);
  parallelBlocks(shape.size() / shape.width, region.width, [&](Index begin, Index end, int) {
    for (Index line = begin; line < end; ++line) {
      const Index y = line % shape.height;
      const auto row = [&](Index offset) {
        return values.row(region.y + std::min(y * bin + offset, region.height - 1),
                          line / shape.height) +
               region.x;
      };
      const T* upper = row(bin / 4);
      const T* lower = row(bin - 1 - bin / 4);
      for (Index x = 0; x < shape.width; ++x) {
        const Index last = std::min((x + 1) * bin, region.width);
        double sum = 0;
        for (Index i = x * bin; i < last; ++i) sum += upper[i] + lower[i];
        means[line * shape.width + x] = sum / static_cast<double>(2 * (last - x * bin));
      }
    }
  });
  return means;
}

Array<float> corrected(const Array<double>& base, const Array<double>& correction, int factor) {
  const Shape& shape = base.shape();
  const auto between = [factor](Index at, Index size) {
    const double place = std::clamp((at + 0.5) / factor - 0.5, 0.0, size - 1.0);
    const auto below = static_cast<Index>(place);
    return std::tuple{below, std::min(below + 1, size - 1), place - below};
  };
  std::vector<std::tuple<Index, Index, double>> columns(shape.width);
  for (Index x = 0; x < shape.width; ++x) columns[x] = between(x, correction.shape().width);
  Array<float> sum(shape);
  parallelBlocks(shape.size() / shape.width, shape.width, [&](Index begin, Index end, int) {
    for (Index line = begin; line < end; ++line) {
      const auto [top, bottom, down] = between(line % shape.height, correction.shape().height);
      const double* upper = correction.row(top, line / shape.height);
      const double* lower = correction.row(bottom, line / shape.height);
      for (Index x = 0; x < shape.width; ++x) {
        const auto [left, right, across] = columns[x];
        const double change = (1 - down) * (upper[left] + across * (upper[right] - upper[left])) +
                              down * (lower[left] + across * (lower[right] - lower[left]));
        sum[line * shape.width + x] = static_cast<float>(base[line * shape.width + x] + change);
      }
    }
  });
  return sum;
}

template Array<double> binned(const Array<float>&, const Region&, Index);
template Array<double> binned(const Array<double>&, const Region&, Index);

}  // namespace proxlens
