#pragma once

#include <span>

#include "core/io/bytes.h"
#include "core/io/formats/samples.h"

namespace proxlens {

// Uncompressed samples at regular strides, which are counted in samples.
struct RawLayout {
  SampleCoding coding;
  Index offset = 0;  // In bytes.
  Index x = 1;
  Index y = 0;
  Index z = 0;
  Index plane = 0;
  Index time = 0;
};

// ImageSource::readPlanes for such a file. Reads little more than the region, whichever axis runs
// fastest.
void readRaw(ByteSource& bytes, const RawLayout& layout, const Region& region, Index timePoint,
             std::span<double* const> planes);

}  // namespace proxlens
