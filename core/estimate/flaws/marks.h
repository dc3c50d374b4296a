#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/array/array.h"

namespace proxlens {

// Neighbouring pixels of one row.
struct Span {
  Index x = 0;
  Index y = 0;
  Index z = 0;
  Index channel = 0;  // On the array's channel axis.
  Index length = 1;

  bool operator==(const Span&) const = default;
};

using Marks = std::vector<Span>;

// The pixels that are left out of the fit.
struct FlawMap {
  Marks missing;   // They hold no data, and stay as they are in the result.
  Marks outliers;  // They hold wrong data, and the result fills them in.

  // Those in a region of `count` channels from `first` on, in its coordinates.
  FlawMap within(const Region& region, Index first, Index count) const;
  // Takes in those of a piece that begins there, and keeps them in order.
  void add(const FlawMap& piece, const Region& at = {}, Index first = 0);

  bool empty() const { return missing.empty() && outliers.empty(); }
  bool operator==(const FlawMap&) const = default;
};

inline Index countOf(const Marks& marks) {
  Index count = 0;
  for (const Span& span : marks) count += span.length;
  return count;
}

// Makes the marked pixels NaN. `values` holds the channels from `first` on.
inline void drop(const Marks& marks, Array<double>& values, Index first) {
  for (const Span& span : marks) {
    const Index channel = span.channel - first;
    if (channel < 0 || channel >= values.shape().channels) continue;
    std::fill_n(values.row(span.y, span.z, channel) + span.x, span.length, NAN);
  }
}

}  // namespace proxlens
