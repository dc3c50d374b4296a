#pragma once

#include <optional>

#include "core/image/developer.h"
#include "core/image/image_source.h"

namespace proxlens {

// What makes a picture look right in other programs.
struct Presentation {
  bool turned = false;     // The last row comes first.
  bool developed = false;  // By the picture's own development.
  double scale = 1;
};

// A borrowed picture, presented so. Its header is unchanged.
class PresentedSource final : public ImageSource {
 public:
  PresentedSource(ImageSource& source, const Presentation& presentation);
  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override;

 private:
  void readDeveloped(const Region& region, Index timePoint, std::span<double* const> planes);

  ImageSource& source_;
  Presentation presentation_;
  std::optional<Developer> developer_;
};

}  // namespace proxlens
