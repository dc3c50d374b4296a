#include "core/races/dense_operator.h"

#include <Eigen/Core>

namespace proxlens {
namespace {

// Eigen stores columns first, so it sees rows that lie one after another as the transpose.
void multiplyStored(const double* entries, bool transposed, const Array<double>& input,
                    Array<double>& output) {
  using Stored = Eigen::Map<const Eigen::MatrixXd>;
  const Eigen::Map<const Eigen::VectorXd> from(input.data(), input.size());
  Eigen::Map<Eigen::VectorXd> to(output.data(), output.size());
  if (transposed) {
    to.noalias() = Stored(entries, input.size(), output.size()).transpose() * from;
  } else {
    to.noalias() = Stored(entries, output.size(), input.size()) * from;
  }
}

}  // namespace

Matrix matrixOf(const std::shared_ptr<const Array<double>>& array) {
  return {{array, array->data()}, array->shape().height, array->shape().width};
}

void DenseOperator::apply(const Array<double>& input, Array<double>& output) {
  multiplyStored(matrix_.entries.get(), !matrix_.byColumns, input, output);
}

void DenseOperator::applyAdjoint(const Array<double>& input, Array<double>& output) {
  multiplyStored(matrix_.entries.get(), matrix_.byColumns, input, output);
}

Array<double> DenseOperator::times(const Array<double>& input) {
  Array<double> output(outputShape());
  apply(input, output);
  return output;
}

}  // namespace proxlens
