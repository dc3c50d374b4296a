#pragma once

#include "core/model/blur.h"
#include "core/model/model.h"
#include "core/recipe/recipe.h"

namespace proxlens {

// Gives a solved picture x its last form: the recipe's star width, and its strengths.
//
// x is split into its points of light s and the rest n. The data z hold these as Hs and z − Hs, so
// the strengths a and b give a s + (1 − a) Hs + b n + (1 − b)(z − Hs). No mask is drawn, and the
// flux stays. NaN marks the data that are missing.
void applyStrengths(Array<double>& picture, const Array<double>& data, const Blur& psf,
                    const Model& model, const Recipe& recipe);

// Whether either is short of full.
bool hasStrengths(const Recipe& recipe);

}  // namespace proxlens
