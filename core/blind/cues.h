#pragma once

#include "core/blind/level.h"
#include "core/estimate/psf/spectrum.h"

namespace proxlens {

// Signs of whether a kernel is right. All are logarithms.
struct Cues {
  double firstDoubt = 0;  // The network's doubt, given a plain restoration.
  double doubt = 0;       // The same with its own prediction filling in.
  double unevenness = 0;  // How much that varies over the picture.
  double ringing = 0;  // The mean of √|change| that it makes, squared, in which flat parts count.
  double correction = 0;    // How much it changes the restoration.
  double residual = 0;      // How far its prediction, blurred again, lies from the data.
  double sparseEnergy = 0;  // The mean of √|∇x| over the restoration, squared.
  double variation = 0;     // The mean of |∇x| over the prediction.
  double steepness = 0;     // The root mean square of the same.
  double trusted = 0;       // The size of the edges that it trusts.
  double drift = 0;         // How much more of the data a kernel fitted to those edges explains.
  double unexplained = 0;   // What this kernel leaves of the data, given those edges.
};

Cues cuesOf(Level& level, const Kernel& kernel);

// How poorly the kernel's pattern of zeros and fall explains the picture's power spectrum.
double spectralMisfit(const PowerSpectrum& spectrum, const Kernel& kernel);

}  // namespace proxlens
