#pragma once

#include <vector>

#include "core/blind/search/light_streaks.h"
#include "core/blind/search/track.h"
#include "core/estimate/progress.h"

namespace proxlens {

// A Level takes much memory, so only this many exist at once, however many cores there are.
constexpr Index mostLevelsAtOnce = 2;

// The side of the view on which kernels of this side are estimated, at the finest scale or before.
Index viewSide(Index kernelSide, bool finest);

struct FreeKernels {
  std::vector<Track> tracks;
  std::optional<LightStreak> streak;  // On the working scale.
  double scale = 1;  // The working scale: below 1 for a large blur in a large picture.
};

// The working scale that is tried first: below 1 for a large picture.
double firstScale(const Scene& scene);

// Kernels of any shape, from coarse to fine. They start from no blur within frames of several
// sizes, and from the streaks of lamps; only the best few go on to the finest scales. The working
// scale is chosen unless it is given.
FreeKernels searchKernels(const Scene& scene, std::optional<double> givenScale,
                          const SizeLimit& limit, const Progress& progress);

// How many times smaller the copy of a picture is on which the search begins.
Index searchReduction(Index shortSide);

}  // namespace proxlens
