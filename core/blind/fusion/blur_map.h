#pragma once

#include "core/array/array.h"

namespace proxlens {

// What blurs each place of a photograph.
struct BlurMap {
  enum Channel : Index {
    defocused,  // The chance of missed focus,
    moved,      // and that of movement.
    width,      // The expected width of the blur, in pixels.
    contrast,   // The root mean square of the restored picture's gradient, in tones,
    change,     // and that of what restoring changed.
    channels
  };

  Array<float> values;  // For each cell.
  Index cell = 1;       // The side of one, in pixels.

  bool empty() const { return values.empty(); }
  const float* of(Channel channel) const { return values.row(0, 0, channel); }
  Index cells() const { return values.shape().voxels(); }
};

// Of a whole map. In the shares a place counts by its contrast, since a plain one shows no blur.
struct BlurShares {
  double defocused = 0;
  double moved = 0;
  double inMiddle = 0;  // Both together, where the middle of the picture counts most.
  // The root mean square of the change over that of the contrast: in all, and from what moved.
  double change = 0;
  double movedChange = 0;
  // How much of the change lies in the middle, over how much of the contrast does.
  double changeInMiddle = 0;
  // Medians of the width: of the edges in the middle, and of what is changed.
  double middleWidth = 0;
  double changedWidth = 0;

  double blurred() const { return defocused + moved; }
};
BlurShares sharesOf(const BlurMap& map);

// The square of this side, inside the picture, that restoring changes most.
Region mostBlurredPart(const BlurMap& map, Index side, const Shape& picture);

// For each cell, 1 where it is joined to this pixel by places with a like blur, and otherwise 0.
Array<float> subjectAt(const BlurMap& map, Index x, Index y);

}  // namespace proxlens
