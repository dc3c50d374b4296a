#pragma once

#include "core/estimate/flaws/flaw_kind.h"

// Under a Poisson data term, the minimiser has ρR(x) fewer photons than the data. Each object loses
// in proportion to its surface, so with few photons, where ρ is large, small ones lose a tenth.

namespace proxlens {

extern const FlawKind dimmedObjects;

// Whether the loss matters under this model.
bool dimsSmallObjects(const Model& model);

// Scales what stands above its surroundings, smoothly, so that each neighbourhood regains the light
// left in the residual, data − prediction. NaN there is skipped.
void returnLight(Array<double>& picture, Array<double> residual, const Array<double>& psf);

}  // namespace proxlens
