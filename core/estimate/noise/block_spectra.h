#pragma once

#include <array>
#include <vector>

#include "core/array/array.h"
#include "core/base/function_ref.h"

namespace proxlens {

// The squares of the orthonormal cosine transform of a block, row by row. Index i stands for the
// frequency πi/16.
constexpr int blockSide = 16;
using BlockSpectrum = std::array<double, static_cast<std::size_t>(blockSide) * blockSide>;

// The coefficients of a block of pixels, before they are squared.
BlockSpectrum cosineTransform(BlockSpectrum values);

double meanOver(const BlockSpectrum& spectrum, FunctionRef<bool(int i, int j)> band);

// The mean spectrum of the plainest blocks, on no particular scale: that of the brightness, and for
// three channels then that of the colour. Empty where too few blocks are whole.
std::vector<BlockSpectrum> plainSpectra(const Array<double>& data);

// What a block shows of a field with this power at each squared frequency, after the blur.
BlockSpectrum expectedSpectrum(FunctionRef<double(double squared)> power,
                               const Array<double>& psf = {});

}  // namespace proxlens
