#pragma once

#include <memory>

#include "core/operators/linear_operator.h"

namespace proxlens {

// Multiplies a vector by a matrix whose entry in row y and column x is matrix(x, y). Operators
// share the matrix, which may be large.
class DenseOperator final : public LinearOperator<double> {
 public:
  explicit DenseOperator(std::shared_ptr<const Array<double>> matrix)
      : matrix_(std::move(matrix)) {}

  Shape inputShape() const override { return {matrix_->shape().width}; }
  Shape outputShape() const override { return {matrix_->shape().height}; }
  void apply(const Array<double>& input, Array<double>& output) override;
  void applyAdjoint(const Array<double>& input, Array<double>& output) override;

  Array<double> times(const Array<double>& input);

 private:
  std::shared_ptr<const Array<double>> matrix_;
};

}  // namespace proxlens
