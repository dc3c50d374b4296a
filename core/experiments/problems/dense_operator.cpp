#include "core/experiments/problems/dense_operator.h"

#include <Eigen/Core>

namespace proxlens {
namespace {

// Eigen stores columns first, so it sees the array's rows as the columns of the transpose.
Eigen::Map<const Eigen::MatrixXd> transposeOf(const Array<double>& matrix) {
  return {matrix.data(), matrix.shape().width, matrix.shape().height};
}

Eigen::Map<const Eigen::VectorXd> vectorOf(const Array<double>& values) {
  return {values.data(), values.size()};
}

Eigen::Map<Eigen::VectorXd> vectorOf(Array<double>& values) {
  return {values.data(), values.size()};
}

}  // namespace

void DenseOperator::apply(const Array<double>& input, Array<double>& output) {
  vectorOf(output).noalias() = transposeOf(*matrix_).transpose() * vectorOf(input);
}

void DenseOperator::applyAdjoint(const Array<double>& input, Array<double>& output) {
  vectorOf(output).noalias() = transposeOf(*matrix_) * vectorOf(input);
}

Array<double> DenseOperator::times(const Array<double>& input) {
  Array<double> output(outputShape());
  apply(input, output);
  return output;
}

}  // namespace proxlens
