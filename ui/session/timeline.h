#pragma once

#include <optional>
#include <vector>

#include "ui/viewer/picture.h"

namespace proxlens::ui {

// An earlier iterate.
struct Frame {
  int row = 0;  // Its index in the run's trace.
  Picture picture;
};

// The iterates of one run, thinned to stay under a cap: densest at the start, where the picture
// changes most. The first, the latest and the one of best PSNR are the last to go.
class Timeline {
 public:
  const std::vector<Frame>& frames() const { return frames_; }  // In order of row.
  std::size_t bytes() const { return bytes_; }
  // The frame nearest to a row; null where there is none.
  const Frame* nearest(int row) const;

  void add(Frame frame);
  void thinTo(std::size_t cap, std::optional<int> bestRow);

 private:
  std::vector<Frame> frames_;
  std::size_t bytes_ = 0;
};

}  // namespace proxlens::ui
