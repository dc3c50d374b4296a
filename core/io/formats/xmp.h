#pragma once

#include <string>
#include <string_view>

#include "core/image/metadata.h"

namespace proxlens {

// Text that stays text in an XML element, or in an attribute. What XML forbids becomes U+FFFD.
std::string xmlText(std::string_view text, bool attribute = false);

// An XMP packet with what PNG, JPEG and TIFF have no field for: the recipe, the FITS header and its
// row order, and a raw picture's development. Empty where there is none of these. `turned` says
// that bottom-up rows were stored from the top down, for other programs to show them upright.
std::string xmpPacket(const Metadata& metadata, bool turned = false);
// Returns whether the rows were turned so.
bool readXmpPacket(std::string_view packet, Metadata& metadata);
// For a format that only other programs write, whose rows are left as they are shown.
void readCopiedXmpPacket(std::string_view packet, Metadata& metadata);

}  // namespace proxlens
