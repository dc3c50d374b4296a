#pragma once

#include <cmath>
#include <complex>

#include "core/array/array.h"

namespace proxlens {

// Whole-array arithmetic, vectorised and on all cores. An output may be one of the inputs.

template <class T>
double dot(const Array<T>& first, const Array<T>& second);

template <class T>
double squaredDistance(const Array<T>& first, const Array<T>& second);

// result = a · first + b · second.
template <class T>
void combine(double a, const Array<T>& first, double b, const Array<T>& second, Array<T>& result);

// result = from + fraction · (to − from), clipped. Returns whether the clip changed anything.
template <class T>
bool interpolate(const Array<T>& from, const Array<T>& to, double fraction, Array<T>& result,
                 double lower = -HUGE_VAL, double upper = HUGE_VAL);

// Pieces of rows, on the calling thread.

// result = Σ weights[j] · rows[j], over `length` values. The result must lie apart from the rows.
template <class T>
void combineRows(const T* const* rows, const T* weights, Index count, Index length, T* result);

// values *= factors, or their conjugates.
template <class T>
void multiplySpectrum(std::complex<T>* values, const std::complex<T>* factors, Index length,
                      bool conjugate);

}  // namespace proxlens
