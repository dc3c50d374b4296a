#pragma once

#include "core/model/blur.h"
#include "core/recipe/recipe.h"

namespace proxlens {

struct Findings;
struct Setting;

// The picture that a recipe's values were chosen for, and which of them were chosen. It lets the
// recipe replay there, and keeps another picture from getting what cannot suit it.
struct Origin {
  // One option, spelt as on the command line: once, or once for each channel.
  struct Automatic {
    std::string option;
    std::vector<std::string> asked;
    std::vector<std::string> became;
  };

  std::string picture;  // Its fingerprint; empty where it is not known.
  double white = 0;     // Its level of white; 0 likewise.
  std::vector<Automatic> automatic;
  Blur kernels;  // Those that the search found, on the region. Empty for any other PSF.
  bool photograph = false;
};

// Those of the recipe's automatic choices that nobody has changed.
std::vector<Origin::Automatic> standingChoices(const Recipe& recipe);

// What differs between a request and its plan, and what the request's own origin still holds.
std::vector<Origin::Automatic> automaticIn(const Recipe& request, const Recipe& plan);

// Whether the recipe's PSF is still the one that a search gave it.
bool hasSearchedBlur(const Recipe& recipe);

// Whether the recipe is that of a picture that was left as it was, since no blur was found.
bool leavesAsItWas(const Recipe& recipe);

// Whether a plan's recipe leaves nothing to the solver, and all to the fusion.
bool onlyFuses(const Recipe& recipe);

// The recipe with what was chosen for it left open again, where that has not been changed since.
// It has no origin.
Recipe reopened(Recipe recipe);

// The recipe for one picture. It is itself on the picture of its origin. On another it keeps its
// values too, unless its blur was searched for or its levels are on another scale.
struct Transferred {
  Recipe recipe;
  std::vector<std::string> warnings;
  bool replays = false;  // Its searched blur is this picture's.
};
Transferred transferred(const Recipe& recipe, const Findings& picture);

// A saved recipe under further options. Where those replace its searched blur, or do not suit what
// was chosen for it, that is left open again.
Recipe overridden(const Recipe& saved, const std::vector<Setting>& settings);

// The recipe of a run that was interrupted there, which holds for its own picture alone.
Recipe interruptedAt(Recipe recipe, const StopAt& place);

// A recipe as a file of any version holds it. One that an earlier release saved for a photograph
// has no origin, but its learned prior tells the scale of the picture.
Recipe withOrigin(Recipe recipe);

// For Origin::picture: a blur that was found in a region is that region's.
std::string pictureKey(const std::string& fingerprint, const Recipe& recipe);

// Makes a recipe that names a candidate of the search ask for a new search, since the number
// belongs to one picture.
Recipe withoutCandidate(Recipe recipe);

// The recipe with the size of a formula's kernel on auto where it was so asked, so that the kernel
// grows with a wider blur.
Recipe withFreeSize(Recipe recipe);

// For where a kernel would take too much room. On its own picture it then searches again.
Recipe withoutKernels(Recipe recipe);

}  // namespace proxlens
