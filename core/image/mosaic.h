#pragma once

#include "core/image/image_source.h"

namespace proxlens {

// Red, green and blue from a borrowed Bayer mosaic, by bilinear interpolation. Each measured value
// is kept.
class DemosaicedSource final : public ImageSource {
 public:
  DemosaicedSource(ImageSource& mosaic, const std::string& pattern);
  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override;

 private:
  ImageSource& mosaic_;
};

// The mosaic that such a picture was made from.
Image mosaicOf(const Image& demosaiced);

}  // namespace proxlens
