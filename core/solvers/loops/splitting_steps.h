#pragma once

#include "core/model/data_fit.h"
#include "core/model/proximal_term.h"

namespace proxlens {

// The per-element steps of the splitting methods.

// q ← the proximal step of the data term's conjugate at q + σ(Hx̄ + b), with σ for each pixel.
template <class T>
void ascendDataDual(const Observation<T>& seen, const Array<T>& blurred, const Array<T>& steps,
                    Array<T>& dual);

// result = the proximal step of γ times the Poisson term, at `values`, which include b.
template <class T>
void proximalPoisson(const Observation<T>& seen, const Array<T>& values, double gamma,
                     Array<T>& result);

// Cuts each voxel's vector, over axes and channels, back to a length of at most `radius`. `extra`,
// where given, is one more component of it.
template <class T>
void cutToLength(Array<T>& field, Array<T>* extra, double radius);

// result = clip(x − steps · direction).
template <class T>
void descend(const Array<T>& x, const Array<T>& steps, const Array<T>& direction,
             const Bounds& bounds, Array<T>& result);

}  // namespace proxlens
