#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

#include "core/array/array.h"

namespace proxlens {

// A vector with what is known about it.
template <class T>
struct Point {
  Array<T> x;
  Array<T> blurred;        // Hx. It is linear in x, so points along a line cost no further blur.
  double fit = 0;          // The data term.
  double smoothPrior = 0;  // The rest of f.
  double nonsmooth = 0;    // g.

  double smooth() const { return fit + smoothPrior; }
  double objective() const { return smooth() + nonsmooth; }
};

// How to change the V of the split gradient, so that (x + shift)/V follows the inverse of f's
// curvature more closely than the papers' x/V does.
struct Split {
  double shift = 0;     // V is taken at x + shift.
  double fitShare = 1;  // Multiplies the data term's part.
};

// f in F = f + g: any smooth function of x and of Hx, where H is linear.
template <class T>
class SmoothTerm {
 public:
  virtual ~SmoothTerm() = default;

  virtual Shape shape() const = 0;
  virtual Shape blurredShape() const = 0;

  // Sets point.blurred from point.x.
  virtual void transform(Point<T>& point) = 0;
  // Sets point.fit and point.smoothPrior from x and Hx.
  virtual void evaluate(Point<T>& point) = 0;
  // ∇f from x and Hx and, where `positivePart` is given, the V of the split ∇f = V − U.
  virtual void gradient(const Point<T>& point, Array<T>& gradient, Array<T>* positivePart) = 0;
  // Both of the above. A term overrides it to share their passes.
  virtual void evaluateWithGradient(Point<T>& point, Array<T>& result, Array<T>* positivePart) {
    evaluate(point);
    gradient(point, result, positivePart);
  }
  // `gradient` with V changed by the split. A term that cannot tell its parts apart only adds the
  // shift.
  virtual void gradientWithSplit(const Point<T>& point, const Split& split, Array<T>& result,
                                 Array<T>& positivePart) {
    gradient(point, result, &positivePart);
    for (T& value : positivePart) value += static_cast<T>(split.shift);
  }

  // What round-off alone can add to f near an evaluated point.
  virtual double roundOff(const Point<T>& point) const {
    return 4 * std::numeric_limits<T>::epsilon() * (std::abs(point.fit) + point.smoothPrior);
  }
  // An upper bound L on the curvature of f, for the methods that step by 1/L; 0 where unknown.
  virtual double lipschitzConstant() { return 0; }

  // Applications of H or its adjoint so far: a measure of work that is the same on any machine.
  virtual std::int64_t applications() const = 0;

  Point<T> makePoint() const { return {Array<T>(shape()), Array<T>(blurredShape())}; }
};

}  // namespace proxlens
