#pragma once

#include <stop_token>

#include "core/blind/kernel/kernel.h"
#include "core/blind/scene/scene.h"

namespace proxlens {

// The search fits kernels to edges that are sharper than the scene's, and smooths them, so they
// come out too thick. This fits one again with less smoothing, and then by variational Bayes. Both
// need a good start.
Kernel polished(const Kernel& kernel, const Scene& scene, Light light, double scale,
                const std::stop_token& stop);

}  // namespace proxlens
