#pragma once

#include <vector>

#include "core/blind/judge/cues.h"
#include "core/blind/judge/verdict.h"
#include "core/blind/search/light_streaks.h"
#include "core/estimate/progress.h"
#include "core/psf/catalogue.h"

namespace proxlens {

// One explanation of a photograph, and the evidence on it.
struct Rival {
  // `none`, `gaussian`, `disk`, `motion`, or `blind` for a kernel of any shape.
  Choice psf = choiceOf(blindPsf);
  Light light = Light::stored;
  Kernel kernel;  // On the working scale.
  Cues cues{};
  double misfit = 0;  // To the power spectrum.
  Judgement judgement{};
  Variation variation{};
  Blur varying{};  // On the picture's own scale; empty unless it varies.
};

struct Rivals {
  std::vector<Rival> all;  // No blur comes first.
  std::optional<LightStreak> streak;
  SizeLimit limit;
  double scale = 1;    // The working scale.
  double noise = 0;    // As a share of the picture's deviation.
  double clipped = 0;  // The share of the pixels.
  Region detail;       // A part with much detail, a few kernels wide.
};

// An upper estimate, beyond the picture itself.
double bytesToGatherRivals(const Shape& picture);

// Fits each kind of blur to the scene, in both kinds of light, and tries them on one view of it.
// The limit stays with the rivals, so it also holds for the polish and for blurs that vary.
Rivals gatherRivals(const Scene& scene, const Progress& progress, const SizeLimit& limit = {});

}  // namespace proxlens
