#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/image/image.h"

namespace proxlens {

// All of an Image but its pixels.
struct ImageHeader {
  Shape shape;  // Of one time point, without alpha.
  Index timePoints = 1;
  bool colour = false;
  bool alpha = false;
  SampleType type = SampleType::float32;
  Metadata metadata;
  std::string format;                 // "PNG", "TIFF", ...; empty where there is no file.
  std::vector<std::string> warnings;  // What the file holds beyond this picture.
  std::vector<std::string>
      series;  // The names of the file's pictures, in a format that may have several.

  Index planes() const { return shape.channels + (alpha ? 1 : 0); }
  Region frame() const { return wholeRegion(shape); }
};

ImageHeader headerOf(const Image& image);

// A picture that is read a region at a time, so that it need not fit in memory.
class ImageSource {
 public:
  virtual ~ImageSource() = default;

  const ImageHeader& header() const { return header_; }

  // Fills one buffer of the region's size for each channel, and then one for alpha. Null buffers
  // are skipped. The region lies inside the frame.
  virtual void readPlanes(const Region& region, Index timePoint,
                          std::span<double* const> planes) = 0;

  // A region of `count` time points from `first` on.
  Image read(const Region& region, Index first = 0, Index count = 1);

 protected:
  ImageHeader header_;
};

// Serves the regions of a borrowed Image.
class MemorySource final : public ImageSource {
 public:
  explicit MemorySource(const Image& image);
  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override;

 private:
  const Image& image_;
};

}  // namespace proxlens
