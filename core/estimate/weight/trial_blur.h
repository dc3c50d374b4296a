#pragma once

#include "core/estimate/weight/prior_sample.h"
#include "core/model/blur.h"

namespace proxlens {

// The haze of a widefield kernel reaches far beyond a sample, and would make each trial many times
// as costly. Trials take the middle of such a kernel, which sums to less than 1, and the margin of
// the open boundary stands in for the rest. Any other blur stays as it is.
Blur blurForTrials(const Blur& blur, const PriorSample& sample);
// The shape of that middle.
Shape shapeForTrials(const Shape& psf, const Shape& sample);

}  // namespace proxlens
