#include "core/estimate/survey/grey_view.h"

#include <cmath>

namespace proxlens {

Array<double> readGrey(ImageSource& picture, const Region& region, Index bin, Index mostValues) {
  const Index channels = picture.header().shape.channels;
  Array<double> sums(Shape{region.width / bin, region.height / bin});
  if (sums.empty()) return sums;
  Array<float> counts(sums.shape());
  const Index width = sums.shape().width * bin, height = sums.shape().height * bin;
  const Index rows = std::clamp<Index>(mostValues / width / channels, 1, height);
  Array<double> band(Shape{width, rows, 1, channels});
  std::vector<double*> planes(picture.header().planes());
  for (Index channel = 0; channel < channels; ++channel) planes[channel] = band.row(0, 0, channel);
  for (Index top = 0; top < height; top += rows) {
    const Index count = std::min(rows, height - top);
    picture.readPlanes({region.x, region.y + top, 0, width, count, 1}, 0, planes);
    for (Index y = 0; y < count; ++y) {
      for (Index block = 0; block < width / bin; ++block) {
        double sum = 0;
        for (Index channel = 0; channel < channels; ++channel) {
          const double* values = band.row(y, 0, channel) + block * bin;
          for (Index x = 0; x < bin; ++x) sum += values[x];
        }
        if (!std::isfinite(sum)) continue;
        sums(block, (top + y) / bin) += sum;
        counts(block, (top + y) / bin) += static_cast<float>(bin * channels);
      }
    }
  }
  for (Index i = 0; i < sums.size(); ++i) sums[i] = counts[i] > 0 ? sums[i] / counts[i] : NAN;
  return sums;
}

}  // namespace proxlens
