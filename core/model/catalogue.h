#pragma once

#include "core/model/model.h"
#include "core/parameters/choice.h"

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

// In plain text: "KL(Hx; z) + 0.045 Σ |∇x|". What is still on auto stands as a symbol.
std::string objectiveFormula(const Choice& noise, const Choice& prior);
// "x ≥ 0"; empty where any x is allowed.
std::string feasibleSet(const Choice& constraint);

}  // namespace proxlens
