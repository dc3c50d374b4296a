#include "core/solvers/rules/ritz_values.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "core/array/vector_math.h"
#include "core/solvers/rules/secant.h"

namespace proxlens {
namespace {

// A fixed greatest size keeps Eigen off the heap.
constexpr int mostGradients = 11;
using Small =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, mostGradients, mostGradients>;

// `products` is Qᵀ[Q q]. Appends the reciprocals of the positive Ritz values, the shortest last.
void appendSteps(const Small& products, const std::vector<double>& steps,
                 std::vector<double>& queue) {
  const Index count = products.rows();
  const Eigen::LLT<Small> cholesky(products.leftCols(count));
  if (cholesky.info() != Eigen::Success) return;
  // [R r] J, where J has 1/(αλ) on its diagonal and the negative below.
  Small factor = products;
  cholesky.matrixL().solveInPlace(factor);
  Small transposed(count, count);
  for (Index j = 0; j < count; ++j) {
    transposed.row(j) = (factor.col(j) - factor.col(j + 1)).transpose() / steps[j];
  }
  // The eigensolver reads only a lower triangle, which mirrors that of [R r] J R⁻¹.
  cholesky.matrixL().solveInPlace(transposed);
  const Small hessenberg = transposed.transpose();
  const Eigen::SelfAdjointEigenSolver<Small> solver(hessenberg, Eigen::EigenvaluesOnly);
  if (solver.info() != Eigen::Success) return;
  for (const double value : solver.eigenvalues()) {
    if (value > 0 && std::isfinite(value)) queue.push_back(1 / value);
  }
}

}  // namespace

template <class T>
RitzValues<T>::RitzValues(int memory, const Shape& shape, const Bounds& bounds)
    : bounds_(bounds), gradients_(memory + 1, Array<T>(shape)), steps_(memory) {
  queue_.reserve(memory);
}

template <class T>
std::optional<double> RitzValues<T>::next(const StepHistory<T>& history) {
  std::rotate(gradients_.begin(), gradients_.begin() + 1, gradients_.end());
  fillFreeGradient(history, bounds_, gradients_.back());
  std::rotate(steps_.begin(), steps_.begin() + 1, steps_.end());
  steps_.back() = history.lastSteplength * history.lastFraction;
  if (queue_.empty() && history.iteration >= static_cast<int>(steps_.size())) refill();
  if (queue_.empty()) return std::nullopt;
  const double step = queue_.back();
  queue_.pop_back();
  return step;
}

template <class T>
void RitzValues<T>::refill() {
  const auto count = static_cast<Index>(steps_.size());
  Small products(count, count + 1);
  for (Index row = 0; row < count; ++row) {
    for (Index column = 0; column <= count; ++column) {
      products(row, column) =
          column < row ? products(column, row) : dot(gradients_[row], gradients_[column]);
    }
  }
  appendSteps(products, steps_, queue_);
}

template class RitzValues<float>;
template class RitzValues<double>;

}  // namespace proxlens
