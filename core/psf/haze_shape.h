#pragma once

#include "core/array/shape.h"
#include "core/base/function_ref.h"

namespace proxlens {

// In a widefield microscope every slice gets the same light from a point, however far away, so only
// a kernel twice as deep as the stack explains all of its haze. This grows the kernel `focused`
// towards that, as far as time and memory bear and `affordable` allows. The cone of light widens by
// `slope` pixels a slice. An image of no width stands for a small stack.
Shape shapeForHaze(const Shape& focused, double slope, Shape image,
                   FunctionRef<bool(const Shape&)> affordable);

}  // namespace proxlens
