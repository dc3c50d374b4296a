#include "core/workflow/preview/binning.h"

#include "core/operators/resampling.h"

namespace proxlens {

template <class T>
Array<double> binned(const Array<T>& values, const Region& region, Index bin) {
  AxisFilter twoRows(cells(region.height, bin));
  for (Index y = 0; y < std::ssize(twoRows); ++y) {
    for (const Index offset : {bin / 4, bin - 1 - bin / 4})
      twoRows[y].push_back({region.y + std::min(y * bin + offset, region.height - 1), 0.5});
  }
  return filtered<double>(values, {boxFilter(region.x, region.width, bin), std::move(twoRows)});
}

Array<float> corrected(const Array<double>& base, const Array<double>& correction, int factor) {
  const auto along = [&](int axis) {
    return tentFilter(placesAtScale(base.shape().extent(axis), factor),
                      correction.shape().extent(axis), Beyond::nothing);
  };
  Array<float> sum = filtered<float>(Array<float>(correction), {along(0), along(1)});
  for (Index i = 0; i < sum.size(); ++i) sum[i] = static_cast<float>(base[i] + sum[i]);
  return sum;
}

template Array<double> binned(const Array<float>&, const Region&, Index);
template Array<double> binned(const Array<double>&, const Region&, Index);

}  // namespace proxlens
