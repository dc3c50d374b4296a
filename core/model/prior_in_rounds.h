#pragma once

#include <stop_token>

#include "core/model/proximal_term.h"
#include "core/model/smooth_prior.h"

namespace proxlens {

// The curvature of a round, roughly: S (c HᵀH + ρ) S, with another ρ for the differences of colour.
template <class T>
struct Curvature {
  double ofData = 1;  // c.
  double onBrightness = 0;
  double onColour = 0;
  const Array<T>* scales = nullptr;  // S; null where it is 1.
};

// A prior with no single energy. In each round it is a smooth pull towards an anchor, and that
// round's solution gives the next anchor.
template <class T>
class PriorInRounds : public SmoothPrior<T> {
 public:
  virtual int rounds() const = 0;
  // Enters the first round, whose anchor is the data as an unknown.
  virtual void begin(Array<T> data) = 0;
  // Enters the next round, unless it is stopped. The anchor after the last round is the result.
  virtual bool advance(const Array<T>& solution, const Bounds& bounds,
                       const std::stop_token& stop) = 0;
  virtual const Array<T>& anchor() const = 0;
  virtual Curvature<T> curvature() const = 0;
};

}  // namespace proxlens
