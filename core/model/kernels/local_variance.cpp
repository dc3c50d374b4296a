#include "core/model/kernels/local_variance.h"

#include <cmath>
#include <vector>

namespace proxlens {
namespace {

// The count, sum and sum of squares of the known values in some box.
struct Moments {
  double count = 0;
  double sum = 0;
  double squares = 0;

  void add(const Moments& other, double sign) {
    count += sign * other.count;
    sum += sign * other.sum;
    squares += sign * other.squares;
  }
  double variance() const { return count > 1 ? (squares - sum * sum / count) / count : 0; }
};

}  // namespace

template <class T>
void forLocalVariances(const T* plane, const Shape& shape, Index across, Index down,
                       FunctionRef<void(Index y, const double* variances)> take) {
  std::vector<double> variances(shape.width);
  std::vector<Moments> columns(shape.width);
  const auto addRow = [&](Index y, double sign) {
    if (y < 0 || y >= shape.height) return;
    for (Index x = 0; x < shape.width; ++x) {
      const double value = plane[y * shape.width + x];
      if (!std::isnan(value)) columns[x].add({1, value, value * value}, sign);
    }
  };
  for (Index y = -down; y < shape.height; ++y) {
    addRow(y + down, 1);
    addRow(y - down - 1, -1);
    Moments box;
    for (Index x = -across; y >= 0 && x < shape.width; ++x) {
      if (x + across < shape.width) box.add(columns[x + across], 1);
      if (x - across > 0) box.add(columns[x - across - 1], -1);
      if (x >= 0) variances[x] = std::max(box.variance(), 0.0);
    }
    if (y >= 0) take(y, variances.data());
  }
}

template void forLocalVariances(const float*, const Shape&, Index, Index,
                                FunctionRef<void(Index, const double*)>);
template void forLocalVariances(const double*, const Shape&, Index, Index,
                                FunctionRef<void(Index, const double*)>);

}  // namespace proxlens
