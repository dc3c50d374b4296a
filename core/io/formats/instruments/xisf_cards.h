#pragma once

#include <map>

#include "core/io/formats/instruments/xisf_block.h"

// What an XISF header says, as FITS cards.

namespace proxlens {

struct XisfProperty {
  std::string type;
  std::string value;  // Of a scalar. A vector, a matrix and most strings are in the block.
  bool bigEndian = false;
  XisfBlock block;
};
using XisfProperties = std::map<std::string, XisfProperty>;

// XISF sets no limit on a keyword's parts. A long name takes HIERARCH, a long string CONTINUE, and
// a long COMMENT or HISTORY further cards.
void appendKeyword(std::vector<std::string>& cards, std::string_view name, std::string_view value,
                   std::string_view comment);

// PixInsight keeps its astrometric solution in properties. Its linear part replaces the sky
// coordinates among the cards, and what FITS has no room for is listed as not carried.
void addPlateSolution(const XisfProperties& properties, ByteSource& file, Metadata& metadata);

}  // namespace proxlens
