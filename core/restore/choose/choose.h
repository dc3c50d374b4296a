#pragma once

#include <stop_token>

#include "core/restore/choose/evidence.h"
#include "core/restore/choose/leeway.h"
#include "core/restore/observer.h"
#include "core/restore/plan.h"

// From a request to a plan. A request is a recipe as the user gave it, and nothing here changes
// one. Each function throws InputError. After a stop it returns its first estimates.

namespace proxlens {

struct Planned {
  Plan plan;
  Report report;
  Recipe request;   // As it holds for this picture; see `transferred`.
  ChosenBlur blur;  // The step that the plan began with.
  Leeway leeway;
};

// Throws InputError for what is wrong whatever the picture, such as a method that does not suit.
void checkRecipe(const Recipe& recipe);

// The request's own, with a mosaic that it leaves on auto settled for this picture.
Arrangement arrangementFor(const Recipe& request, const ImageHeader& header);

// Settles the PSF, then the flaws, the noise, the prior with its weight, the method and the limits.
// With a region it looks at that alone, but the plan is in the coordinates of the whole.
Planned choose(const Evidence& evidence, const Recipe& request, Observer& observer,
               const std::stop_token& stop = {});
// Surveys the picture first.
Planned choose(const Inputs& inputs, const Recipe& request, Observer& observer,
               const std::stop_token& stop = {});

// For a preview, or a recipe that leaves nothing open: it makes no trials, and looks for no flaw
// that the request does not name.
Plan guessPlan(const Inputs& inputs, const Recipe& request);

// What the autos of a request became.
struct Chosen {
  Recipe asked;
  Recipe resolved;
};

// For a preview, which has no time for trials. The autos take the values that they got earlier,
// where those still hold.
Recipe carriedOver(Recipe request, const std::optional<Chosen>& earlier);

// The first step alone. Only a PSF that is estimated or takes the voxel size needs Inputs::data.
ChosenBlur chooseBlur(const Inputs& inputs, const Recipe& request, Observer& observer,
                      const std::stop_token& stop = {});

// The plan with the method and the limits that `auto` gives its models.
Plan withAutomaticMethod(Plan plan, const ImageHeader& header);

}  // namespace proxlens
