#pragma once

#include "core/base/function_ref.h"
#include "core/blind/kernel/kernel.h"
#include "core/model/blur.h"

namespace proxlens {

// The kernel at each place of the picture, on a scale that may be coarser than the picture's.
using KernelField = FunctionRef<Kernel(Place)>;

// An estimated field as a blur of the picture itself.
Blur blurOnGrid(KernelField field, double scale, const Shape& grid, const Shape& picture,
                const SizeLimit& limit);

// target(x, y) += weight · source((x, y) − shift), about the middles of both squares, bilinearly.
// With the opposite shift it is its own adjoint.
void addShifted(const float* source, Index sourceSide, Place shift, float weight, float* target,
                Index targetSide);

}  // namespace proxlens
