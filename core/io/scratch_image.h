#pragma once

#include "core/image/image_source.h"
#include "core/io/formats/raw_layout.h"
#include "core/io/temporary_file.h"

namespace proxlens {

// A picture of zeros, kept on the disk of `destination`, that is built up a region at a time and
// can then be written in any format.
class ScratchImage final : public ImageSource {
 public:
  // `storage` is float32 or float64.
  ScratchImage(const std::filesystem::path& destination, ImageHeader header, SampleType storage);

  void add(const Region& region, Index timePoint, Index plane, const double* values);
  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override;

 private:
  TemporaryFile file_;
  RawLayout layout_;
};

}  // namespace proxlens
