#include "core/operators/share_maps.h"

#include <cmath>
#include <stdexcept>

#include "core/operators/boundary.h"
#include "core/operators/resampling.h"

namespace proxlens {
namespace {

std::vector<Array<float>> eachFiltered(const std::vector<Array<float>>& maps,
                                       const std::array<AxisFilter, 3>& filters) {
  std::vector<Array<float>> results;
  results.reserve(maps.size());
  for (const Array<float>& map : maps) results.push_back(filtered<float>(map, filters));
  return results;
}

}  // namespace

ShareMaps::ShareMaps(std::vector<Array<float>> maps) {
  const auto isShare = [](float value) { return value >= 0 && std::isfinite(value); };
  const auto isMap = [&](const Array<float>& map) {
    return !map.empty() && map.shape() == maps[0].shape() && std::ranges::all_of(map, isShare);
  };
  if (maps.empty() || !std::ranges::all_of(maps, isMap))
    throw std::invalid_argument("Share maps must be of one shape, finite and not negative.");
  maps_ = std::make_shared<const std::vector<Array<float>>>(std::move(maps));
}

Index ShareMaps::indexOf(int axis, Index pixel) const {
  const Index index = pixel - first_[axis], length = shape().extent(axis);
  return wraps_ ? wrapped(index, length) : std::clamp<Index>(index, 0, length - 1);
}

float ShareMaps::at(Index map, const std::array<Index, 3>& pixel, Index channel) const {
  return maps()[map](indexOf(0, pixel[0]), indexOf(1, pixel[1]), indexOf(2, pixel[2]),
                     channel % shape().channels);
}

ShareMaps ShareMaps::withMaps(std::vector<Array<float>> maps) const {
  ShareMaps other = *this;
  other.maps_ = ShareMaps(std::move(maps)).maps_;
  return other;
}

ShareMaps ShareMaps::within(const Region& part, bool wraps) const {
  if (empty()) return {};
  ShareMaps moved = *this;
  moved.first_ = {first_[0] - part.x, first_[1] - part.y, first_[2] - part.z};
  moved.wraps_ = wraps;
  return moved;
}

ShareMaps ShareMaps::onStacked(const std::vector<Region>& parts, Index margin) const {
  const Region& size = parts.at(0);
  const Shape stack{size.width + 2 * margin, size.height + 2 * margin,
                    size.depth * std::ssize(parts), shape().channels};
  std::vector<Array<float>> stacks(maps().size(), Array<float>(stack));
  for (Index map = 0; map < std::ssize(stacks); ++map) {
    for (Index line = 0; line < stack.size() / stack.width; ++line) {
      const Index y = line % stack.height, z = line / stack.height % stack.depth;
      const Region& part = parts[z / size.depth];
      for (Index x = 0; x < stack.width; ++x) {
        stacks[map](x, line) =
            at(map, {part.x + x - margin, part.y + y - margin, part.z + z % size.depth},
               line / (stack.height * stack.depth));
      }
    }
  }
  return ShareMaps(std::move(stacks)).within({.x = margin, .y = margin}, false);
}

ShareMaps ShareMaps::onChannels(Index first, Index count) const {
  if (empty() || shape().channels == 1) return *this;
  std::vector<Array<float>> parts;
  for (const Array<float>& map : maps()) parts.push_back(channelsOf(map, first, count));
  return withMaps(std::move(parts));
}

// The blocks begin where the frame does, and together cover the maps.
ShareMaps ShareMaps::binned(Index bin) const {
  if (empty()) return {};
  const auto blockOf = [bin](Index pixel) { return (pixel - wrapped(pixel, bin)) / bin; };
  std::array<Index, 3> firstBlock = first_;
  std::array<AxisFilter, 3> filters;
  for (int axis = 0; axis < 2; ++axis) {
    const Index begin = wraps_ ? 0 : first_[axis];
    firstBlock[axis] = blockOf(begin);
    const Index blocks = blockOf(begin + shape().extent(axis) - 1) - firstBlock[axis] + 1;
    filters[axis] = boxFilter(firstBlock[axis] * bin, blocks * bin, bin);
    for (std::vector<FilterTap>& taps : filters[axis]) {
      for (FilterTap& tap : taps) tap.from = indexOf(axis, tap.from);
    }
  }
  ShareMaps coarse = withMaps(eachFiltered(maps(), filters));
  coarse.first_ = firstBlock;
  return coarse;
}

bool ShareMaps::operator==(const ShareMaps& other) const {
  return first_ == other.first_ && wraps_ == other.wraps_ &&
         (maps_ == other.maps_ || (!empty() && !other.empty() && maps() == other.maps()));
}

}  // namespace proxlens
