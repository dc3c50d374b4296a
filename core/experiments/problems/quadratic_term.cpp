#include "core/experiments/problems/quadratic_term.h"

namespace proxlens {

void QuadraticTerm::transform(Point<double>& point) {
  matrix_.apply(point.x, point.blurred);
  ++applications_;
}

void QuadraticTerm::evaluate(Point<double>& point) {
  point.fit = 0;
  point.smoothPrior = 0;
  for (Index i = 0; i < linear_.size(); ++i) {
    point.fit += point.x[i] * (point.blurred[i] / 2 - linear_[i]);
  }
}

void QuadraticTerm::gradient(const Point<double>& point, Array<double>& gradient,
                             Array<double>* positivePart) {
  for (Index i = 0; i < linear_.size(); ++i) gradient[i] = point.blurred[i] - linear_[i];
  if (positivePart) std::ranges::copy(point.blurred, positivePart->begin());
}

}  // namespace proxlens
