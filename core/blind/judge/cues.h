#pragma once

#include "core/blind/search/level.h"
#include "core/estimate/psf/spectrum.h"

namespace proxlens {

// Signs of whether a kernel is right. All are logarithms.
struct Cues {
  double firstDoubt = 0;    // The network's doubt, given a plain restoration.
  double doubt = 0;         // The same, given its first prediction as a prior.
  double unevenness = 0;    // The standard deviation of the doubt over the picture.
  double ringing = 0;       // (mean √|c|)², where c is the network's correction.
  double correction = 0;    // The mean of |c|.
  double residual = 0;      // How far its prediction, blurred again, lies from the data.
  double sparseEnergy = 0;  // The mean of √|∇x| over the restoration, squared.
  double variation = 0;     // The mean of |∇x| over the prediction.
  double steepness = 0;     // The root mean square of the same.
  double trusted = 0;       // The root mean square of the edges that the network trusts.
  double drift = 0;         // How much more of the data a kernel fitted to those edges explains.
  double unexplained = 0;   // The share of ‖∇z‖² that the kernel and those edges leave.
};

Cues cuesOf(Level& level, const Kernel& kernel);

// How poorly the zeros and decay of the kernel's spectrum explain the picture's power spectrum.
double spectralMisfit(const PowerSpectrum& spectrum, const Kernel& kernel);

}  // namespace proxlens
