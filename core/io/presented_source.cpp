#include "core/io/presented_source.h"

#include <algorithm>

namespace proxlens {

PresentedSource::PresentedSource(ImageSource& source, const Presentation& presentation)
    : source_(source), presentation_(presentation) {
  header_ = source.header();
  if (presentation.developed) developer_.emplace(*header_.metadata.development);
}

void PresentedSource::readPlanes(const Region& region, Index timePoint,
                                 std::span<double* const> planes) {
  Region stored = region;
  if (presentation_.turned) stored.y = header_.shape.height - region.y - region.height;
  developer_ ? readDeveloped(stored, timePoint, planes)
             : source_.readPlanes(stored, timePoint, planes);
  const Index area = region.width * region.height;
  for (double* plane : planes) {
    if (plane == nullptr) continue;
    for (Index i = 0; presentation_.scale != 1 && i < area * region.depth; ++i)
      plane[i] *= presentation_.scale;
    for (Index z = 0; presentation_.turned && z < region.depth; ++z) {
      for (Index y = 0; y < region.height / 2; ++y) {
        double* row = plane + z * area + y * region.width;
        std::swap_ranges(row, row + region.width, plane + (z + 1) * area - (y + 1) * region.width);
      }
    }
  }
}

// Each colour depends on all three, so those that were not asked for are read too.
void PresentedSource::readDeveloped(const Region& region, Index timePoint,
                                    std::span<double* const> planes) {
  const Index count = region.width * region.height * region.depth;
  const Index channels = header_.shape.channels;
  std::vector<double*> all(planes.begin(), planes.end());
  std::vector<std::vector<double>> unasked(channels);
  for (Index channel = 0; channel < channels; ++channel) {
    if (all[channel] != nullptr) continue;
    unasked[channel].resize(count);
    all[channel] = unasked[channel].data();
  }
  source_.readPlanes(region, timePoint, all);
  std::vector<double> pixel(channels);
  for (Index i = 0; i < count; ++i) {
    for (Index channel = 0; channel < channels; ++channel) pixel[channel] = all[channel][i];
    developer_->develop(pixel);
    for (Index channel = 0; channel < channels; ++channel) all[channel][i] = pixel[channel];
  }
}

}  // namespace proxlens
