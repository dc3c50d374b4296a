#pragma once

#include <array>
#include <memory>
#include <vector>

#include "core/array/array.h"

namespace proxlens {

// The wᵢ of a blur Hx = Σ kᵢ ∗ (wᵢ x): a map for each kernel, with a share for each pixel. Beyond a
// map's edge the shares stay as they are there. Copies and parts hold the same maps.
class ShareMaps {
 public:
  ShareMaps() = default;
  // The maps have one shape, with one channel or one for each of the picture's, and begin where the
  // frame does. Shares are finite and not negative. Where they sum to 1, the light is kept.
  explicit ShareMaps(std::vector<Array<float>> maps);

  bool empty() const { return maps_ == nullptr; }
  const std::vector<Array<float>>& maps() const { return *maps_; }
  const Shape& shape() const { return maps()[0].shape(); }

  // Where a pixel of the frame, or beyond it, lies in the maps.
  Index indexOf(int axis, Index pixel) const;
  float at(Index map, const std::array<Index, 3>& pixel, Index channel) const;

  // As those of Blur. Each stacked part keeps the shares of a margin around it.
  ShareMaps within(const Region& part, bool wraps) const;
  ShareMaps onStacked(const std::vector<Region>& parts, Index margin) const;
  ShareMaps onChannels(Index first, Index count) const;
  ShareMaps binned(Index bin) const;
  // Other maps of the same size, which lie where these do.
  ShareMaps withMaps(std::vector<Array<float>> maps) const;
  // The pixel of the frame on which the maps begin.
  std::array<Index, 3> firstPixel() const { return first_; }

  bool operator==(const ShareMaps& other) const;

 private:
  std::shared_ptr<const std::vector<Array<float>>> maps_;
  std::array<Index, 3> first_{};
  bool wraps_ = false;  // The frame is a tile that reaches round the edge of a periodic picture.
};

}  // namespace proxlens
