#pragma once

#include <memory>

#include "core/operators/linear_operator.h"

namespace proxlens {

// Contiguous entries, which may be large, and so are shared.
struct Matrix {
  std::shared_ptr<const double> entries;
  Index rows = 0;
  Index columns = 0;
  bool byColumns = false;  // Otherwise they lie row after row.
};

// The matrix whose entry in row y and column x is array(x, y).
Matrix matrixOf(const std::shared_ptr<const Array<double>>& array);

// Multiplies a vector by a matrix.
class DenseOperator final : public LinearOperator<double> {
 public:
  explicit DenseOperator(const std::shared_ptr<const Array<double>>& array)
      : matrix_(matrixOf(array)), unknown_{matrix_.columns} {}
  // The unknown has a value for each column, and its shape matters only to a prior.
  DenseOperator(Matrix matrix, const Shape& unknown)
      : matrix_(std::move(matrix)), unknown_(unknown) {}

  Shape inputShape() const override { return unknown_; }
  Shape outputShape() const override { return {matrix_.rows}; }
  void apply(const Array<double>& input, Array<double>& output) override;
  void applyAdjoint(const Array<double>& input, Array<double>& output) override;

  Array<double> times(const Array<double>& input);

 private:
  Matrix matrix_;
  Shape unknown_;
};

}  // namespace proxlens
