#pragma once

#include "core/parameters/choice.h"
#include "core/terms/model.h"

namespace proxlens {

const Catalogue& noiseCatalogue();
const Catalogue& priorCatalogue();
const Catalogue& constraintCatalogue();
const Catalogue& boundaryCatalogue();

// The numbers of a choice. What the choice leaves on auto, its kind included, comes from `found`.
Noise toNoise(const Choice& choice, const Noise& found = {});
Prior toPrior(const Choice& choice, const Prior& found = {});
Constraint toConstraint(const Choice& choice);
Boundary toBoundary(const Choice& choice);

// The choice that spells out these numbers.
Choice toChoice(const Noise& noise);
Choice toChoice(const Prior& prior);
Choice toChoice(const Constraint& constraint);
Choice toChoice(Boundary boundary);

}  // namespace proxlens
