#pragma once

#include <stop_token>

#include "ui/session/document.h"
#include "ui/session/picture.h"

// A sketch is a quick look at what new settings will do: the visible region alone, no finer than
// the screen shows it, started from the last picture. It is only ever shown, never saved.

namespace proxlens::ui {

// What the autos of a recipe became, on pixels `bin` times as wide as the data's.
struct Chosen {
  Recipe asked;
  Recipe resolved;
  int bin = 1;
};

enum class SketchPass {
  quick,       // Coarse and brief, for a hand on a slider.
  refined,     // It takes its time.
  firstAnswer  // Coarse, but with time to calm the ringing of a rough kernel.
};

struct SketchRequest {
  Subject subject;
  Recipe recipe;
  SharedArray psf;  // An estimated PSF, which a sketch has no time to find.
  std::optional<Chosen> chosen;
  Region viewport;
  int stride = 1;
  Picture warm;
  Picture base;  // From the last sketch of the same data, to be used again if it still fits.
  SketchPass pass = SketchPass::quick;
};

struct Sketch {
  Picture picture;  // Empty where no sketch would be quicker than the run itself.
  Picture base;     // The data on the same grid.
  std::optional<Chosen> chosen;
  bool complete = false;  // It covers the whole frame at full resolution.
};

// Throws InputError where the recipe cannot be run.
Sketch makeSketch(const SketchRequest& request, const std::stop_token& stop);

}  // namespace proxlens::ui
