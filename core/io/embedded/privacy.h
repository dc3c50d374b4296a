#pragma once

#include "core/image/metadata.h"

// The one place that decides what a saved file may tell of its maker. Every picture and every
// project that is saved for the user passes through it.

namespace proxlens {

struct Privacy {
  // Leave out all that names a person, a place or a device. It overrules keepLocation.
  bool stripMetadata = false;
  bool keepLocation = false;  // Keep the GPS position.
};

// The metadata that may be saved. It never names a folder. `keepSite` is for a file in which the
// site of a FITS header belongs.
Metadata disclosed(Metadata metadata, const Privacy& privacy, bool keepSite);

}  // namespace proxlens
