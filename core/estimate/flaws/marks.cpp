#include "core/estimate/flaws/marks.h"

#include <tuple>

namespace proxlens {
namespace {

// Sorted, with those that overlap joined.
Marks united(Marks marks) {
  const auto line = [](const Span& span) { return std::tuple(span.channel, span.z, span.y); };
  std::ranges::sort(marks, {}, [&](const Span& span) { return std::pair(line(span), span.x); });
  Marks all;
  for (const Span& span : marks) {
    Span* last = all.empty() ? nullptr : &all.back();
    if (last != nullptr && line(*last) == line(span) && span.x < last->x + last->length) {
      last->length = std::max(last->length, span.x + span.length - last->x);
    } else {
      all.push_back(span);
    }
  }
  return all;
}

}  // namespace

FlawMap FlawMap::within(const Region& region, Index first, Index count) const {
  const auto cut = [&](const Marks& marks) {
    Marks inside;
    for (const auto& [x, y, z, channel, length] : marks) {
      const Index begin = std::max<Index>(x - region.x, 0);
      const Span span{begin, y - region.y, z - region.z, channel - first,
                      std::min(x + length - region.x, region.width) - begin};
      if (span.length > 0 && span.y >= 0 && span.y < region.height && span.z >= 0 &&
          span.z < region.depth && span.channel >= 0 && span.channel < count)
        inside.push_back(span);
    }
    return inside;
  };
  return {cut(missing), cut(outliers)};
}

void FlawMap::add(const FlawMap& piece, const Region& at, Index first) {
  for (const auto kind : {&FlawMap::missing, &FlawMap::outliers}) {
    if ((piece.*kind).empty()) continue;
    // The earlier channels of a long series are in order already.
    Marks& marks = this->*kind;
    const auto later = std::ranges::lower_bound(marks, first, {}, &Span::channel);
    Marks tail(later, marks.end());
    marks.erase(later, marks.end());
    for (const auto& [x, y, z, channel, length] : piece.*kind)
      tail.push_back({x + at.x, y + at.y, z + at.z, channel + first, length});
    std::ranges::copy(united(std::move(tail)), std::back_inserter(marks));
  }
}

}  // namespace proxlens
