#pragma once

#include "core/array/array.h"

namespace proxlens {

// Whether narrow stars cover so much of the first slice that hardly any sky is plain. Its finest
// detail is then lopsided, with peaks that are much higher than its dips are deep; noise is not.
bool isCrowded(const Array<double>& values);

// An upper bound on the deviation of the noise there, from the darkest pixels of small squares.
double noiseBetweenStars(const Array<double>& values);

}  // namespace proxlens
