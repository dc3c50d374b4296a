#pragma once

#include "core/estimate/weight/prior_choice.h"

// Under photon noise a weight ρ moves a level of n photons by about ρn, which is ρ√n times its
// noise. Every pixel has one vote in the trials, so where most are dark they find a weight that
// wipes out the detail of the few bright ones.

namespace proxlens {

// The variance in photons², or 0 where the weight needs no limit.
struct PhotonLevels {
  double usual = 0;   // Of the median pixel.
  double bright = 0;  // Half of the light above that lies in pixels brighter than this.
};
PhotonLevels photonLevelsOf(const PriorSample& sample);

// Lowers the weight where it is too great for the bright parts. `excess` is the variance of the
// noise over that of its model.
void spareBrightParts(PriorChoice& choice, const PhotonLevels& levels, double excess);

}  // namespace proxlens
