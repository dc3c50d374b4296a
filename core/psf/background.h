#pragma once

#include <optional>

#include "core/array/array.h"

// The sky or the camera's offset under a PSF that was measured on a star or a bead.

namespace proxlens {

struct PsfBackground {
  double level = 0;
  double deviation = 0;
};

// That of the first channel. Nothing for a clean kernel, or where it would add hardly any light.
std::optional<PsfBackground> backgroundOf(const Array<double>& psf);

// Takes it off each channel, with its noise: clipped at zero, that would be a pedestal. Wings that
// are lost in the noise of single voxels stay, as means. Of a whole frame only the brightest star
// is left. The shape does not change.
Array<double> withoutBackground(const Array<double>& psf);

}  // namespace proxlens
