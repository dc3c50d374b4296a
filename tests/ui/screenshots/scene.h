#pragma once

#include "tests/ui/support/window_driver.h"

namespace proxlens::test {

// A view that scripts/screenshots saves as NAME.png. Define one at namespace scope, in any file of
// this folder; `stage` gets a fresh window and leaves it as it should be seen.
struct Scene {
  Scene(const char* name, void (*stage)(WindowDriver&));
};

}  // namespace proxlens::test
