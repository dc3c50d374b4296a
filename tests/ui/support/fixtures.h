#pragma once

#include "tests/support/scenes.h"
#include "tests/ui/support/window_driver.h"

namespace proxlens::test {

// A mildly blurred picture that is restored in a moment.
inline Image softBlocks(const Shape& shape = {72, 56}) {
  return blurredBlocks(shape, "gaussian:sigma=1.5", "gaussian:sigma=1").data;
}

// The blur that the forms set for the first channel.
inline const Choice& psfOf(WindowDriver& driver) {
  return driver.session().recipe().channels[0].psf;
}

}  // namespace proxlens::test
