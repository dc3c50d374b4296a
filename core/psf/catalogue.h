#pragma once

#include <string_view>

#include "core/array/array.h"
#include "core/image/metadata.h"
#include "core/parameters/choice.h"

namespace proxlens {

const Catalogue& psfCatalogue();

// A choice such as "disk:radius=4", or a path, which becomes the entry `file`.
Choice parsePsf(std::string_view text);

// Whether it is computed from the optics of a microscope.
bool isMicroscope(const Choice& psf);

enum class PsfSource {
  formula,  // makePsf.
  file,     // Read `path`, then preparePsf.
  picture,  // `auto`, `stars`, `blind`, and a `disk` or `motion` with something on auto.
};
PsfSource sourceOf(const Choice& psf);

// The choice with what it takes from the image's file, such as the voxel size, spelt out.
// Throws InputError where the file lacks something that the choice needs.
Choice withCalibration(const Choice& psf, const Shape& image, const Metadata& metadata);

// The PSF of a formula: one channel that sums to 1, centred at ⌊size/2⌋. `gaussian` has a z axis
// where the image is a stack; `born-wolf` also where no image is given.
Array<double> makePsf(const Choice& psf, const Shape& image = {}, const Metadata& metadata = {});

}  // namespace proxlens
