#pragma once

#include "core/estimate/noise/noise_spectrum.h"
#include "core/estimate/progress.h"
#include "core/restore/choose/evidence.h"
#include "core/restore/plan.h"

// The noise and the prior of one channel.

namespace proxlens {

// One part of the reference time point, under a plan whose terms are still open.
struct OpenPart {
  const Evidence& evidence;
  const Plan& plan;
  Part part;
  Index time = 0;
  std::optional<Index> which;  // Its channel, where each has settings of its own.
  bool trials = true;          // Otherwise the first guesses are taken.
  bool searched = false;       // Its PSF is from the search for a blur.

  const ChannelRecipe& asked() const { return plan.recipe.channel(part.channel); }
};

// The noise that allows for a PSF that is only roughly known; nothing where the channel's noise is
// given, or its method cannot take that one.
std::optional<Choice> forgivingNoise(const Recipe& recipe, const ChannelRecipe& channel);

// Whether a PSF that was asked for so, and became that, is too rough for an ordinary noise model.
bool isRoughlyKnown(const Choice& asked, bool searched, const Choice& became,
                    const Findings& findings);

struct ChosenNoise {
  Choice noise;
  NoiseSpectrum spectrum;  // White unless it was measured.
};
ChosenNoise chooseNoise(const OpenPart& open, Report& report);

struct ChosenPrior {
  Choice prior;
  bool misfits = false;  // The trials met pixels that the model cannot explain.
};
// The part's noise is settled.
ChosenPrior choosePrior(const OpenPart& open, const NoiseSpectrum& spectrum,
                        const Progress& progress, Report& report);

}  // namespace proxlens
