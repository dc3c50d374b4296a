#pragma once

#include <cmath>

#include "core/array/array.h"

namespace proxlens {

// The data z, as a kernel takes it.
template <class T>
struct Observation {
  const T* data = nullptr;  // NaN where dropped.
  Index size = 0;
  bool photonCounts = false;  // The read noise's variance is then added to z and to b.
  double background = 0;
  double saturation = HUGE_VAL;
  double scale = 1;  // max |z|, or 1 where that is 0.
  double floor = 0;  // The least u that the Poisson term sees.
};

// The V of the split gradient ∇f = V − U, in which neither V nor U is negative.
enum class SplitForm {
  gradientPlusData,  // V = ∇f + Hᵀ(wz), for a sum of squares with the weights w.
  adjointOfOnes,     // V = Hᵀ1.
  adjointOfPositivePart,
};

// A noise model's data term D(u; z), summed over the pixels of u = Hx + b.
template <class T>
class Likelihood {
 public:
  virtual ~Likelihood() = default;

  // Returns D if `valued`, and writes its derivative in u where there is room for it.
  virtual double evaluate(const Observation<T>& seen, const T* blurred, T* derivative,
                          bool valued) const = 0;

  virtual SplitForm splitForm() const = 0;
  // The w of gradientPlusData; null where all are 1.
  virtual const T* weights() const { return nullptr; }
  // For adjointOfPositivePart: the positive part of the derivative, with u + shift for u.
  virtual void positivePart(const Observation<T>&, const T* /*blurred*/, double /*shift*/,
                            T* /*result*/) const {}
  // The size of V in the middle of the picture.
  virtual double typicalPositivePart(const Observation<T>& seen) const = 0;

  // How far a D of this size moves when every u moves by max |z| at random: about max |z| times
  // the norm of the derivative. Times ε, that is the round-off which D inherits from Hx.
  virtual double sensitivity(const Observation<T>& seen, double size) const = 0;
};

}  // namespace proxlens
