#pragma once

#include "core/image/image_source.h"

namespace proxlens {

// Makes the metadata of a picture that of a region of it: sky coordinates move with the region.
void moveOrigin(Metadata& metadata, const Region& region);

// A rectangle of a borrowed picture, through all its slices. Sky coordinates move with it.
class CroppedSource final : public ImageSource {
 public:
  CroppedSource(ImageSource& whole, const Region& region);
  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override;

 private:
  ImageSource& whole_;
  Region region_;
};

Image cropped(const Image& image, const Region& region);

// How much of a patch shows at each pixel of the frame: all of it well inside its region, none
// outside, and a smooth step between. A side that lies on the frame's edge does not fade.
class Fade {
 public:
  // A hard edge where `soft` is false.
  Fade(const Region& region, const Shape& frame, bool soft);

  const Region& region() const { return region_; }
  double operator()(Index x, Index y) const { return across_[x] * down_[y]; }
  // The pixel as it shows. Where the patch alone or nothing of it shows, that value stays exact.
  double blend(double under, double patch, Index x, Index y) const;

 private:
  Region region_;
  std::vector<double> across_;
  std::vector<double> down_;
};

// A borrowed picture with a borrowed patch of the fade's size blended in. It takes the patch's
// provenance.
class PatchedSource final : public ImageSource {
 public:
  PatchedSource(ImageSource& whole, ImageSource& patch, Fade fade);
  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override;

 private:
  ImageSource& whole_;
  ImageSource& patch_;
  Fade fade_;
};

}  // namespace proxlens
