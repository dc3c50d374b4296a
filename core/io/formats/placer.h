#pragma once

#include <span>
#include <string_view>

#include "core/image/image_source.h"
#include "core/io/formats/samples.h"

namespace proxlens {

// The orientation in an EXIF block, from 1 (as stored) to 8.
int exifOrientation(std::string_view exif);

// The orientation that also puts the last row first.
int turnedOver(int orientation);

// Turns a header that describes the stored picture into one of the upright picture.
void orient(ImageHeader& header, int orientation);

// Puts a file's rows, as stored, where they belong in the buffers of a region of the upright
// picture. What falls outside the region is dropped.
class Placer {
 public:
  Placer(const Shape& upright, int orientation, const Region& region, const SampleCoding& coding);

  // The region in the file's own coordinates.
  const Region& stored() const { return stored_; }

  // `count` pixels from the stored (x, y, z) on, each with one sample for every buffer in turn.
  void put(std::span<double* const> planes, const void* pixels, Index x, Index y, Index z,
           Index count) const;

 private:
  SampleCoding coding_;
  Region stored_;
  Index origin_ = 0;  // Where the stored region's first pixel goes.
  Index stepX_ = 1;
  Index stepY_ = 0;
};

}  // namespace proxlens
