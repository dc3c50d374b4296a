#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/estimate/prior_sample.h"
#include "core/estimate/progress.h"
#include "core/terms/model.h"

namespace proxlens {

// What is left to choose about a prior.
struct PriorRequest {
  std::vector<PriorKind> kinds;  // The candidates; one where the user named it.
  std::optional<double> weight;
  std::optional<double> delta;
  bool discrepancy = false;  // Find the weight by the discrepancy principle.
  bool lossy = false;        // The data comes from a JPEG or the like.
};

struct PriorChoice {
  Prior prior;
  std::vector<std::string> warnings;
};

// Chooses without a truth. The sample's prior supplies the other parameters, such as the order.
// NaN in the data marks dropped pixels.
PriorChoice choosePrior(PriorSample sample, const Array<double>& psf, const PriorRequest& request,
                        const Progress& progress = {});

}  // namespace proxlens
