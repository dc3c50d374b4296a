#pragma once

#include "core/blind/search/level.h"

namespace proxlens {

// Edges to fit a kernel to, found without the network: the strongest gradients of the cartoon x
// that minimises ‖k ∗ x − z‖² + λ · (the number of its gradients that are not zero). With `age`,
// the number of steps taken so far, λ falls and more edges are kept. `side` is that of the kernel.
Array<float> sparseEdges(const Level& level, const Kernel& kernel, int age, Index side);

}  // namespace proxlens
