#pragma once

#include <optional>

#include "core/image/image_source.h"

// How a picture's values are fitted into an integer type: white becomes white, and counts that fit
// keep their units.

namespace proxlens {

// Whether the values are tones to look at, and not counts to measure.
bool holdsTones(const ImageHeader& header);

struct IntegerScale {
  SampleType type = SampleType::uint8;
  double white = 0;  // The value that becomes the type's greatest; 0 where the units are kept.
};

// For the type that is to be stored or, without one, for the better of 8 and 16 bits. `viewed` says
// that the file is for looking at. Reads the picture where its header does not settle the matter.
IntegerScale integerScaleFor(ImageSource& source, std::optional<SampleType> stored, bool viewed);

}  // namespace proxlens
