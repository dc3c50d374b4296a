#pragma once

#include <optional>

#include "core/image/developer.h"
#include "core/image/image_source.h"
#include "core/io/embedded/colour_profile.h"

namespace proxlens {

// What makes a picture look right in other programs.
struct Presentation {
  bool turned = false;     // The last row comes first.
  bool developed = false;  // By the picture's own development.
  // Converts from the picture's profile, in which `white` is the value of white.
  std::shared_ptr<const ToSrgb> toSrgb;
  double white = 1;
  double scale = 1;  // Applied last.
  double alphaScale = 1;
};

// A borrowed picture, presented so. Its header is unchanged.
class PresentedSource final : public ImageSource {
 public:
  PresentedSource(ImageSource& source, const Presentation& presentation);
  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override;

 private:
  void readRecoloured(const Region& region, Index timePoint, std::span<double* const> planes);
  void develop(std::span<double* const> channels, Index count) const;
  void convertToSrgb(std::span<double* const> channels, Index count) const;

  ImageSource& source_;
  Presentation presentation_;
  std::optional<Developer> developer_;
};

}  // namespace proxlens
