#pragma once

#include "core/image/image.h"
#include "core/parameters/choice.h"
#include "core/terms/model.h"

namespace proxlens {

// Where a PSF came from, and the picture that it is for.
struct PsfOrigin {
  const Choice& choice;
  const Array<double>& kernel;  // What the choice gave.
  const Image& image;
  Range range;  // Of the channels that it blurs.
};

// The trials that choose a weight take their PSF as exact. This is the weight that they chose, with
// an allowance for the ways in which it is not.
double weightAllowingFor(const PsfOrigin& psf, const Prior& chosen, const Noise& noise);

}  // namespace proxlens
