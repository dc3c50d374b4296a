#pragma once

#include <string>
#include <string_view>

#include "core/image/metadata.h"

namespace proxlens {

// Text that stays text in an XML element, or in an attribute. What XML forbids becomes U+FFFD.
std::string xmlText(std::string_view text, bool attribute = false);

// An XMP packet with what PNG, JPEG and TIFF have no field for: the recipe, the FITS header and its
// row order. Empty where there is none of these.
std::string xmpPacket(const Metadata& metadata);
void readXmpPacket(std::string_view packet, Metadata& metadata);

}  // namespace proxlens
