#pragma once

#include <vector>

#include "core/io/bytes.h"
#include "core/io/formats/samples.h"

namespace proxlens {

constexpr std::string_view npyMagic = "\x93NUMPY";

// What precedes the values in NumPy's format, versions 1 to 3: a Python dictionary as text.
struct NpyHeader {
  SampleCoding coding;
  std::vector<Index> extents;
  bool firstIsFastest = false;
  Index offset = 0;  // Of the values.
};

// Throws InputError.
NpyHeader readNpyHeader(ByteSource& bytes);
// For little-endian values whose last axis runs fastest.
void writeNpyHeader(const std::vector<Index>& extents, SampleType type, ByteSink& sink);

}  // namespace proxlens
