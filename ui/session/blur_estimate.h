#pragma once

#include "core/restore/choose/search.h"
#include "ui/session/document.h"

namespace proxlens::ui {

using SharedVerdict = std::shared_ptr<const Verdict>;

// A PSF that was estimated, and all that the estimate depended on.
struct BlurEstimate {
  std::weak_ptr<const Image> data;
  Recipe asked;
  Recipe resolved;
  Blur psf;
  SharedVerdict verdict;  // Null unless `auto` or `blind` chose one PSF for the whole picture.
  std::vector<Decision> decisions;  // On the PSF and the light.
  std::vector<UsedStar> stars;

  // This estimate, or the one of its candidates that the recipe names, in
  // place of the search. Nothing where the picture or the settings of the search differ.
  std::optional<ChosenBlur> answer(const SharedImage& picture, const Recipe& recipe) const;
};

}  // namespace proxlens::ui
