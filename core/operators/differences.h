#pragma once

#include "core/operators/grid.h"
#include "core/operators/linear_operator.h"

namespace proxlens {

// The forward differences ∇, from a grid's shape to its field's.
template <class T>
class Differences final : public LinearOperator<T> {
 public:
  explicit Differences(const Grid& grid) : grid_(grid) {}

  Shape inputShape() const override { return grid_.shape; }
  Shape outputShape() const override { return grid_.fieldShape(); }
  void apply(const Array<T>& input, Array<T>& output) override;
  void applyAdjoint(const Array<T>& input, Array<T>& output) override;

 private:
  Grid grid_;
};

// Σ |∇x|, with one norm over the axes and channels of a voxel.
template <class T>
double totalVariation(const Grid& grid, const Array<T>& x);

// The eigenvalue of ∇ᵀ∇, on a periodic grid, at an index of the half spectrum.
double laplacianEigenvalue(const Grid& grid, Index index);

}  // namespace proxlens
