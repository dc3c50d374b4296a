#pragma once

#include <QImage>
#include <QRectF>
#include <vector>

#include "ui/theme/colour_map.h"
#include "ui/viewer/picture.h"

namespace proxlens::ui {

// Which two axes are seen: the first runs across and the second down.
enum class Plane { xy, xz, zy };

// How values become colours.
struct Display {
  Range range{0, 255};  // From black to white.
  double gamma = 1;     // Above 1 it lifts the shadows.
  ColourMap map = ColourMap::grey;
  Plane plane = Plane::xy;
  Index slice = 0;    // Along the axis that is not seen.
  Index channel = 0;  // On the array's channel axis; for colour, that of red.

  bool operator==(const Display& other) const;
};

// Finite values, taken evenly from all of one channel or of the three colours.
std::vector<double> sortedSample(const Picture& picture, Index channel);

// A display that suits the values, judged from a sample of them, with the middle slice. The
// fraction `clipped` of them lies beyond each end. A channel that stands alone is judged alone.
Display displayFor(const Picture& picture, double clipped = 0, Index channel = 0);
// The same for values of either sign, with zero in the middle of a diverging map.
Display signedDisplayFor(const Picture& picture, double clipped = 0.001);

// The width and height of the frame as seen in a plane.
QSize planeSize(const Shape& frame, Plane plane);

// The part `source` of the plane, at `size`: averaged where that shrinks it, and with crisp pixels
// where that enlarges it. Each layer covers those before it. A raw picture is developed, and a
// profile is honoured. The cost depends on `size` alone.
QImage render(const std::vector<Picture>& layers, const Display& display, const QRectF& source,
              QSize size);
// The whole plane, to fit within `size`; at its own size where none is given.
QImage render(const Picture& picture, const Display& display, QSize size = {});

}  // namespace proxlens::ui
