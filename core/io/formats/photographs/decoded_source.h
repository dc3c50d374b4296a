#pragma once

#include "core/io/formats/format.h"
#include "core/io/formats/placer.h"

namespace proxlens {

// A picture that a library decodes whole, so that it is kept.
class DecodedSource : public ImageSource {
 public:
  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override;

 protected:
  // Once the header has its layout and type. Checks them, with so many bytes for each sample while
  // the library works.
  void checkRoom(double workingBytes) const;
  Index rowBytes() const;
  Index samples() const { return header_.shape.voxels() * header_.planes(); }

  std::vector<unsigned char> pixels_;  // Interleaved samples of the header's type, upright.
  bool premultiplied_ = false;
};

}  // namespace proxlens
