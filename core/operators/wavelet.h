#pragma once

#include <memory>

#include "core/operators/linear_operator.h"

namespace proxlens {

enum class WaveletFamily { haar, daubechies4, daubechies8 };

// The orthonormal wavelet transform of each channel, so its adjoint is its inverse. The filters
// wrap. Where a length is odd its last sample joins the coarse half as it is, which keeps the
// transform orthonormal at any size.
template <class T>
std::unique_ptr<LinearOperator<T>> makeWavelet(const Shape& shape, WaveletFamily family,
                                               int levels);

}  // namespace proxlens
