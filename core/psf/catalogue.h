#pragma once

#include <string_view>

#include "core/psf/psf_kind.h"

namespace proxlens {

const Catalogue& psfCatalogue();

// A choice such as "disk:radius=4", or a path, which becomes the entry `file`.
Choice parsePsf(std::string_view text);

inline bool isMicroscope(const Choice& psf) {
  return kindOf(psf).ofMicroscope;
}
inline bool isNoBlur(const Choice& psf) {
  return kindOf(psf).point;
}
inline bool isFromStars(const Choice& psf) {
  return kindOf(psf).estimator == PsfEstimator::stars;
}
// Whether it says that the picture was stretched for display.
inline bool isStretched(const Choice& psf) {
  return psf.has("stretched") && psf.text("stretched") == "yes";
}
// `auto` and `blind`.
inline bool isSearched(const Choice& psf) {
  return kindOf(psf).estimator == PsfEstimator::search;
}
inline bool isFreeKernel(const Choice& psf) {
  return kindOf(psf).freeKernel;
}
inline bool isAutomatic(const Choice& psf) {
  return isSearched(psf) && !isFreeKernel(psf);
}

enum class PsfSource {
  formula,  // makePsf.
  file,     // Read `path`, then preparePsf.
  picture,  // `auto`, `stars`, `blind`, and a `disk` or `motion` with something on auto.
};
PsfSource sourceOf(const Choice& psf);

// The choice with what it takes from the image's file, such as the voxel size, spelt out.
// Throws InputError where the file lacks something that the choice needs.
Choice withCalibration(Choice psf, const Shape& image, const Metadata& metadata);

// The PSF of a formula: one channel that sums to 1, centred at ⌊size/2⌋. `gaussian` has a z axis
// where the image is a stack; `born-wolf` also where no image is given.
Array<double> makePsf(const Choice& psf, const Shape& image = {}, const Metadata& metadata = {});

}  // namespace proxlens
