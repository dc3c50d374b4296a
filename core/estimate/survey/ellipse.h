#pragma once

#include <optional>
#include <vector>

#include "core/estimate/survey/planet.h"

namespace proxlens {

struct Ellipse {
  double x = 0;
  double y = 0;
  double major = 0;  // The half axes.
  double minor = 0;
  double cosine = 1;  // Of the direction of the major axis.
  double sine = 0;

  // A point of the curve near this place, with its normal, and how far outside the place lies.
  struct Foot {
    LimbPoint point;
    double distance = 0;
  };
  Foot footOf(double placeX, double placeY) const;
};

// The circle, or the ellipse no flatter than a planet, that most of an outline follows to within
// `tolerance` (RANSAC: Fischler and Bolles, Comm. ACM 24, 381, 1981).
std::optional<Ellipse> fitOutline(const std::vector<LimbPoint>& outline, double tolerance);

// Whether the point lies on the curve, and faces the same way.
bool follows(const LimbPoint& point, const Ellipse& ellipse, double tolerance);

}  // namespace proxlens
