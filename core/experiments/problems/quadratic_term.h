#pragma once

#include "core/model/smooth_term.h"
#include "core/races/dense_operator.h"

namespace proxlens {

// f(x) = ½ xᵀCx − pᵀx for a symmetric C. A point's image is Cx, which is also the V of its split
// gradient where C and p are nonnegative.
class QuadraticTerm final : public SmoothTerm<double> {
 public:
  QuadraticTerm(const std::shared_ptr<const Array<double>>& matrix, Array<double> linear)
      : matrix_(matrix), linear_(std::move(linear)) {}

  Shape shape() const override { return linear_.shape(); }
  Shape blurredShape() const override { return linear_.shape(); }
  void transform(Point<double>& point) override;
  void evaluate(Point<double>& point) override;
  void gradient(const Point<double>& point, Array<double>& gradient,
                Array<double>* positivePart) override;
  std::int64_t applications() const override { return applications_; }

 private:
  DenseOperator matrix_;
  Array<double> linear_;
  std::int64_t applications_ = 0;
};

}  // namespace proxlens
