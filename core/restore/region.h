#pragma once

#include "core/recipe/recipe.h"
#include "core/restore/inputs.h"

namespace proxlens {

// Throws InputError unless the rectangle lies in the picture.
void requireInside(const Region& region, const Shape& picture);

// With the margin whose light this PSF carries into it, as far as the frame goes.
Region widened(const Region& region, const Shape& psf, const Shape& frame);

// The recipe for pictures that have been cut to its region already.
Recipe withoutRegion(Recipe recipe);

// The whole frame, in the coordinates of the recipe's region.
Region pictureAround(const Recipe& recipe, const Shape& frame);

// Copies of one rectangle of the inputs, with that of the recipe's mask and start.
class CutInputs {
 public:
  // Throws InputError.
  CutInputs(Inputs whole, const Recipe& recipe, const Region& region);
  CutInputs(const CutInputs&) = delete;
  CutInputs& operator=(const CutInputs&) = delete;

  const Inputs& inputs() const { return inputs_; }

 private:
  Inputs inputs_;
  Image data_;
  Image truth_;
  Array<double> start_;
  Array<double> mask_;
};

}  // namespace proxlens
