#pragma once

#include "core/check/comparison.h"

namespace proxlens {

// The mean square, for each pixel, of the pattern that the result has drawn on the plainest parts
// of the picture. A scene's power falls with the frequency, but noise that was divided by the
// transfer function has power that rises. So the pattern is the power above that of any lower
// frequency, and above the data's own.
double patternInPlainParts(const Comparison& pictures);

}  // namespace proxlens
