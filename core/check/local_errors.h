#pragma once

#include <vector>

#include "core/check/comparison.h"

namespace proxlens {

// Mean squares around one place, over a square about as wide as the PSF.
struct LocalErrors {
  Index x = 0;
  Index y = 0;
  double weight = 0;       // How much the result changed the picture here, in stored values.
  double change = 0;       // x − z.
  double cubedChange = 0;  // The mean of (x − z)³. It is great where points of light have grown.
  double residual = 0;     // z − Hx.
  double interpolation = 0;  // z less the mean of its four neighbours.
  double detail = 0;         // z − Hz: what one more blur takes from the data,
  double coarser = 0;        // and Hz − HHz: what the next takes.
  double noise = 0;          // The variance under the noise model.
};

// Every eight pixels of each slice, but for a margin in which Hz is not known.
std::vector<LocalErrors> localErrors(const Comparison& pictures);

// `detail` over `coarser` for a point of light, which no scene without negative light exceeds on
// the whole. Infinite for a PSF that hardly blurs.
double sharpnessOfPoint(const Array<double>& psf);

}  // namespace proxlens
