#pragma once

#include <memory>

#include "core/blind/fusion/blur_map.h"
#include "core/image/selection.h"

namespace proxlens {

// How much of the restoration each pixel keeps under a selection. Copies share their values.
class SelectionMap {
 public:
  SelectionMap() = default;  // Everything.
  // For the part `frame` of the picture that the marks are on. `blur` is that part's, and is needed
  // only for subjects. Throws InputError where a subject lies outside.
  SelectionMap(const Selection& selection, const Region& frame, const BlurMap& blur);

  bool empty() const { return weights_ == nullptr; }
  // From 0 to 1. Beyond its part it stays as it is at the edge.
  double at(Index x, Index y) const;
  // In the coordinates of a region.
  SelectionMap within(const Region& region) const;

 private:
  std::shared_ptr<const Array<float>> weights_;
  Index cell_ = 1;
  Index left_ = 0;
  Index top_ = 0;
};

// Takes `picture` back towards the data, to `strength` times the selection's share of its change.
// Missing pixels of the data stay as they were filled in.
void keepSelected(Array<double>& picture, const Array<double>& data, const SelectionMap& selection,
                  double strength);

}  // namespace proxlens
