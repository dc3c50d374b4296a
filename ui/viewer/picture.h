#pragma once

#include <memory>

#include "core/image/image.h"

namespace proxlens::ui {

// Values to look at, shared and so cheap to copy. A preview holds only every stride-th pixel of a
// region, and an iterate only the channels of its part.
struct Picture {
  Picture() = default;
  explicit Picture(const std::shared_ptr<const Image>& image);
  explicit Picture(std::shared_ptr<const Array<double>> values, bool isColour = false);
  explicit Picture(Array<double> values, bool isColour = false);
  explicit Picture(Array<float> values, bool isColour = false);

  bool empty() const { return !doubles && !floats; }
  const Shape& storedShape() const { return doubles ? doubles->shape() : floats->shape(); }
  std::size_t bytes() const;
  // Whether every pixel of the frame is there, in the channels held.
  bool whole() const;
  // At a place in the frame; NaN outside what is held.
  double value(Index x, Index y, Index z = 0, Index channel = 0) const;

  std::shared_ptr<const Array<double>> doubles;  // One of these two holds the values.
  std::shared_ptr<const Array<float>> floats;
  Shape frame;    // Of the whole picture.
  Region region;  // The part of the frame that is held.
  int stride = 1;
  Index firstChannel = 0;
  bool colour = false;
  bool bottomUp = false;
  // Its colour profile and development, where it has either. Otherwise null.
  std::shared_ptr<const Metadata> look;

  bool operator==(const Picture&) const = default;  // The same values, not merely equal ones.
};

// For Picture::look.
std::shared_ptr<const Metadata> lookOf(const Metadata& metadata);

// Values from Iterate::pixels, placed in the frame of `like`.
Picture partOf(const Image& like, Array<float> values, const Region& region, int stride,
               Index firstChannel);

// The value of the last layer that has one there; NaN where none has.
double topValue(const std::vector<Picture>& layers, Index x, Index y, Index z, Index channel);

}  // namespace proxlens::ui
