#pragma once

#include "core/restore/choose/evidence.h"
#include "core/restore/plan.h"

// core/estimate/flaws finds the flaws of a real frame. Here it is decided whether they are handled,
// and what the user is told.

namespace proxlens {

struct FlawFinding {
  const FlawKind* kind = nullptr;
  FoundFlaw found;
};

// Looks for the flaws of one stage. `onlyNamed` leaves out those whose switch is on auto.
std::vector<FlawFinding> inspect(FlawKind::Stage stage, Inspection frame, const Recipe& request,
                                 bool onlyNamed);

// Says what was found, and either its remedy or how to ask for that. Where the request has it
// handled, it turns the switch in `flaws` on, and returns true.
bool noteFlaw(const FlawKind& kind, const std::string& found, const Recipe& request, Choice& flaws,
              Report& report);

// The level from which the picture is clipped, where that is not the file's own. `plan` has the PSF
// and, as far as it is known, the noise.
std::optional<double> findSaturation(const Evidence& evidence, const Recipe& request,
                                     const Plan& plan, const FlawMap& borders, Report& report);

// Reports how the pages and a Bayer mosaic were taken, and returns the mosaic for the plan.
std::string noteArrangement(const ImageHeader& header, const Recipe& request, const Blur& psf,
                            Report& report);

}  // namespace proxlens
