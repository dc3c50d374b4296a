#include "core/io/formats/photographs/decoded_source.h"

#include "core/image/sample_type.h"

namespace proxlens {

void DecodedSource::readPlanes(const Region& region, Index, std::span<double* const> planes) {
  const Index count = region.width * region.height;
  std::vector<double*> targets(planes.begin(), planes.end());
  std::vector<double> alpha(premultiplied_ && targets.back() == nullptr ? count : 0);
  if (!alpha.empty()) targets.back() = alpha.data();
  const Placer placer(header_.shape, 1, region, codingOf(header_.type));
  for (Index y = region.y; y < region.y + region.height; ++y) {
    placer.put(targets, pixels_.data() + y * rowBytes(), 0, y, 0, header_.shape.width);
  }
  const std::optional<Range> range = integerRange(header_.type);
  for (Index channel = 0; premultiplied_ && channel < header_.shape.channels; ++channel) {
    if (targets[channel] == nullptr) continue;
    divideByAlpha({targets[channel], targets[channel] + count}, targets.back(),
                  range ? range->high : 1, range.has_value());
  }
}

void DecodedSource::checkRoom(double workingBytes) const {
  checkLimits(header_);
  checkMemory(header_, (workingBytes + sampleBytes(header_.type)) * samples());
}

Index DecodedSource::rowBytes() const {
  return header_.shape.width * header_.planes() * sampleBytes(header_.type);
}

}  // namespace proxlens
