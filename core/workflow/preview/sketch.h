#pragma once

#include <functional>
#include <stop_token>

#include "core/restore/choose/choose.h"

namespace proxlens {

// A sketch is a quick look at what new settings will do: the visible region alone, no finer than
// the screen shows it, started from the last picture. It is only ever shown, never saved.

enum class SketchPass {
  quick,       // Coarse and brief, while a slider is being dragged.
  refined,     // Finer and longer, once the slider rests.
  visible,     // As fine as the screen, while the whole of a large picture is being solved.
  firstAnswer  // Coarse, but long enough for the ringing of a rough kernel to fade.
};

struct SketchRequest {
  Inputs inputs;  // With the blur, if that is estimated: a sketch has no time to find it.
  Recipe recipe;
  std::optional<Chosen> chosen;
  Region viewport;
  int stride = 1;
  SketchPass pass = SketchPass::quick;
  Values base;  // From an earlier sketch of the same data, viewport and stride; or null.
  // The viewport of the last picture in blocks of this size, where that is to be had.
  std::function<std::optional<Array<double>>(int bin)> lastPicture;
  // That picture's strength, where its settings differ in nothing else; otherwise 0.
  double lastStrength = 0;
};

struct Sketch {
  // Every stride-th pixel of the viewport. Empty where no sketch would be quicker than the run.
  Array<float> pixels;
  Values base;  // The data on the same grid.
  std::optional<Chosen> chosen;
  bool complete = false;  // It covers the whole frame at full resolution.
};

// Means over bin × bin blocks of a region. Only two rows of each block are read, which is enough
// for a blurred picture.
template <class T>
Array<double> binned(const Array<T>& values, const Region& region, Index bin);

// Throws InputError where the recipe cannot be run.
Sketch makeSketch(const SketchRequest& request, const std::stop_token& stop);

}  // namespace proxlens
