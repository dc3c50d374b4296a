#pragma once

#include <optional>

#include "core/blind/kernel/kernel.h"
#include "core/blind/scene/scene.h"

namespace proxlens {

struct LightStreak {
  Kernel kernel;
  double scale = 1;    // Of the picture that it was cut from.
  double support = 0;  // Grows with the number and size of the marks that look like it.
};

// The image of a point light is the kernel itself. Of the thin bright marks in the scene, this is
// the one that most of the others look like; nothing where no two are alike.
std::optional<LightStreak> lightStreak(const Scene& scene);

}  // namespace proxlens
