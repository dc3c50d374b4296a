#pragma once

#include <optional>
#include <vector>

#include "core/estimate/survey/grey_view.h"

namespace proxlens {

// A point where a body ends against the sky, in the pixels of the frame.
struct LimbPoint {
  double x = 0;
  double y = 0;
  double outX = 0;  // The unit normal, towards the sky.
  double outY = 0;
};

// The Moon, the Sun or a planet.
struct Planet {
  // Along its sharp, round edge, in order. The terminator is left out. Empty where rings hide it.
  std::vector<LimbPoint> limb;
  double radius = 0;
  double softness = 0;  // A first guess at the FWHM of the limb's blur.
  bool onDarkSky = false;
};

// One bright body on an even ground, whose edge is round and far sharper than the body is wide. It
// may show a phase or rings, or reach out of the frame.
std::optional<Planet> findPlanet(const Shape& frame, const GreyReader& read);
std::optional<Planet> findPlanet(const Array<double>& grey);

}  // namespace proxlens
