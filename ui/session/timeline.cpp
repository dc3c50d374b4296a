#include "ui/session/timeline.h"

#include <algorithm>
#include <cmath>

namespace proxlens::ui {

const Frame* Timeline::nearest(int row) const {
  const auto found = std::ranges::min_element(
      frames_, {}, [row](const Frame& frame) { return std::abs(frame.row - row); });
  return found == frames_.end() ? nullptr : &*found;
}

void Timeline::add(Frame frame) {
  const auto place = std::ranges::lower_bound(frames_, frame.row, {}, &Frame::row);
  if (place != frames_.end() && place->row == frame.row) return;
  bytes_ += frame.picture.bytes();
  frames_.insert(place, std::move(frame));
}

void Timeline::thinTo(std::size_t cap, std::optional<int> bestRow) {
  while (bytes_ > cap) {
    // The frame whose loss leaves the narrowest gap on a logarithmic scale of rows. That
    // scale starts at 10, or the first few frames would outweigh all others.
    std::size_t spare = 0;
    double narrowest = HUGE_VAL;
    for (std::size_t i = 1; i + 1 < frames_.size(); ++i) {
      const double gap = (frames_[i + 1].row + 10.0) / (frames_[i - 1].row + 10.0);
      if (gap < narrowest && frames_[i].row != bestRow) {
        narrowest = gap;
        spare = i;
      }
    }
    if (frames_[spare].row == bestRow) spare = frames_.size() - 1;
    bytes_ -= frames_[spare].picture.bytes();
    frames_.erase(frames_.begin() + static_cast<std::ptrdiff_t>(spare));
  }
}

}  // namespace proxlens::ui
