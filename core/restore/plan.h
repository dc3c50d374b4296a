#pragma once

#include "core/estimate/flaws/flaw_kind.h"
#include "core/recipe/recipe.h"
#include "core/restore/selection_map.h"

namespace proxlens {

// Every value and kernel of one restoration. `solve` carries it out and chooses nothing. Tiles,
// regions and the runs of a study take a part of one plan, so they cannot disagree with the whole.
struct Plan {
  // What a model takes from the picture's file.
  struct Layout {
    double depthScale = 1;
    double clipping = HUGE_VAL;  // The stored level from which the file's pixels are clipped.
    bool plane = true;
  };

  Recipe recipe;  // With nothing on auto. `stars`, `blind` and files stay as they were named.
  Blur psf;       // One channel, or one for each; each sums to 1.
  FlawMap marks;
  LightCurve curve;  // No curve unless the recipe solves in linear light.
  Layout layout;
  // For each channel of a time point: no blur was found, so its pixels stay exactly as they are.
  std::vector<bool> untouched;
  // For each channel of each time point, where a remedy needs it.
  std::vector<BrightnessChange> brightness;
  LightCurve tones;  // That of the file, where the recipe fuses.
  SelectionMap selection;

  // While the plan is being made, what is still on auto keeps the model's default.
  Model model(const Part& part) const;
  double saturation() const;  // As stored.
  bool leavesUntouched(const Part& part) const;

  // On a region of a frame of this shape, which the region may leave by wrapping round it.
  Plan within(const Region& region, const Shape& frame, bool wraps = false) const;
  // On one part, as a picture by itself.
  Plan onPart(const Part& part) const;
  // On pixels `bin` times as wide and as high. Single pixels are lost in those, so it has no marks.
  // Nor has it a selection.
  Plan binned(int bin) const;
};

// The recipe for pixels `widening` times as wide, whose differences are larger.
Recipe onWiderPixels(Recipe recipe, double widening);

Plan::Layout layoutOf(const ImageHeader& header, const Recipe& recipe);

// The metadata with the voxel size that the recipe gives, itself or in the optics of its PSF.
Metadata calibrated(Metadata metadata, const Recipe& recipe);

// The recipe as an output carries it.
std::string provenanceOf(const Recipe& recipe);

}  // namespace proxlens
