#pragma once

#include "ui/viewer/render.h"

namespace proxlens::ui {

// The greatest value along the axis that the display does not show, in its channel. It is a picture
// of one slice along that axis, to be shown with the display's slice at 0.
Picture projected(const Picture& picture, const Display& display);

// The same for each layer. It keeps its last results, since a repaint seldom changes them all.
class Projector {
 public:
  std::vector<Picture> operator()(const std::vector<Picture>& layers, const Display& display);

 private:
  struct Known {
    std::weak_ptr<const void> source;
    Plane plane;
    Index channel;
    Picture projection;
  };
  std::vector<Known> known_;
};

}  // namespace proxlens::ui
