#pragma once

#include <memory>

#include "core/operators/boundary.h"
#include "core/operators/kernel_grid.h"
#include "core/operators/linear_operator.h"

namespace proxlens {

// H: convolution with a PSF, which may vary across the frame as Hx = Σ kᵢ ∗ (wᵢ x). The shares wᵢ
// are those of a grid's nodes, or are given as maps. Copies hold the same kernels and maps.
// A kernel is centred at ⌊size/2⌋, and has one channel, or one for each of the picture's.
class Blur {
 public:
  Blur();  // Not known yet.
  Blur(Array<double> kernels);
  // A kernel for each node of the grid, row by row and then by depth. The outer nodes lie on the
  // corners of `span`.
  Blur(const Shape& grid, std::vector<Array<double>> nodes, const Region& span);
  Blur(const std::array<NodeAxis, 3>& axes, std::vector<Array<double>> nodes);
  // A kernel for each map.
  Blur(std::vector<Array<double>> kernels, ShareMaps shares);

  bool empty() const { return kernels().empty(); }
  bool varies() const { return nodes().size() > 1 || !shares_.empty(); }
  const Shape& shape() const { return kernels().shape(); }
  // A blur with share maps has no grid: this is then one node, however many kernels there are.
  Shape grid() const { return {axes_[0].count, axes_[1].count, axes_[2].count}; }
  const std::array<NodeAxis, 3>& axes() const { return axes_; }
  const std::vector<Array<double>>& nodes() const { return shared_->nodes; }
  const ShareMaps& shares() const { return shares_; }  // Empty for one kernel or a grid.

  // What stands for the blur where one PSF must: the middle of a grid, or the mean by the shares.
  const Array<double>& kernels() const { return varies() ? shared_->middle : nodes()[0]; }
  // What becomes of a point of light at this pixel.
  Array<double> at(double x, double y, double z = 0) const;
  // The nodes with the greatest and the least Σ k².
  const Array<double>& sharpest() const;
  const Array<double>& widest() const;

  // H, from the unknown onto a frame of this shape.
  template <class T>
  std::unique_ptr<LinearOperator<T>> operatorFor(const Shape& frame, Boundary boundary) const;

  // How far from its centre along an axis every kernel holds nine tenths of its light.
  Index reach(int axis) const;
  // The standard deviation of the light along x or y, as a root mean square over the nodes.
  double spread(int axis) const;

  // The same blur on a part of the picture. One that `wraps` may reach round a periodic edge.
  Blur within(const Region& part, bool wraps = false) const;
  // On parts of one size that are stacked along z. A grid is exact where each lies between two
  // nodes.
  Blur onStacked(const std::vector<Region>& parts) const;
  // On `count` channels from `first` on.
  Blur onChannels(Index first, Index count) const;
  // On pixels `bin` times as wide and as high.
  Blur binned(int bin) const;

  bool operator==(const Blur& other) const;

 private:
  struct Shared {
    std::vector<Array<double>> nodes;
    Array<double> middle;
  };

  std::array<NodeAxis, 3> axes_;
  ShareMaps shares_;
  std::shared_ptr<const Shared> shared_;
};

// One blur with a channel from each of these: their only one, or else that of the same number.
// Along each axis it has the nodes of the finest. Where any has share maps, so has the result.
Blur joinedChannels(const std::vector<Blur>& blurs);

}  // namespace proxlens
