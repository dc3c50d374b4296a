#include "core/io/presented_source.h"

#include <algorithm>
#include <cmath>

#include "core/array/parallel.h"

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
  developer_ || presentation_.toSrgb ? readRecoloured(stored, timePoint, planes)
                                     : source_.readPlanes(stored, timePoint, planes);
  const Index area = region.width * region.height;
  for (Index index = 0; index < std::ssize(planes); ++index) {
    double* const plane = planes[index];
    if (plane == nullptr) continue;
    const double scale =
        index < header_.shape.channels ? presentation_.scale : presentation_.alphaScale;
    for (Index i = 0; scale != 1 && i < area * region.depth; ++i) plane[i] *= scale;
    for (Index z = 0; presentation_.turned && z < region.depth; ++z) {
      for (Index y = 0; y < region.height / 2; ++y) {
        double* row = plane + z * area + y * region.width;
        std::swap_ranges(row, row + region.width, plane + (z + 1) * area - (y + 1) * region.width);
      }
    }
  }
}

// Each colour depends on all three, so those that were not asked for are read too.
void PresentedSource::readRecoloured(const Region& region, Index timePoint,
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
  const std::span colours(all.data(), channels);
  developer_ ? develop(colours, count) : convertToSrgb(colours, count);
}

void PresentedSource::develop(std::span<double* const> channels, Index count) const {
  std::vector<double> pixel(channels.size());
  for (Index i = 0; i < count; ++i) {
    for (std::size_t c = 0; c < pixel.size(); ++c) pixel[c] = channels[c][i];
    developer_->develop(pixel);
    for (std::size_t c = 0; c < pixel.size(); ++c) channels[c][i] = pixel[c];
  }
}

void PresentedSource::convertToSrgb(std::span<double* const> channels, Index count) const {
  const Index samples = std::ssize(channels);
  const double white = presentation_.white;
  std::vector<double> tones(count * samples);
  std::vector<std::uint16_t> colours(count * 3);
  parallelBlocks(count, samples, [&](Index begin, Index end, int) {
    for (Index i = begin * samples; i < end * samples; ++i)
      tones[i] = std::fmin(std::fmax(channels[i % samples][i / samples] / white, 0), 1);
    presentation_.toSrgb->convert(&tones[begin * samples], &colours[begin * 3], end - begin);
    for (Index c = 0; c < samples; ++c) {
      for (Index i = begin; i < end; ++i) {
        // What is missing or far above white is left for the writer to count.
        if (channels[c][i] <= 1.1 * white) channels[c][i] = white * colours[3 * i + c] / 65535;
      }
    }
  });
}

}  // namespace proxlens
