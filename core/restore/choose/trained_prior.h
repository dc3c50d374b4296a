#pragma once

#include "core/restore/choose/terms.h"

// When `--prior auto` takes the prior that was trained on photographs, and how that is set.

namespace proxlens {

// The first prior that works in rounds.
const PriorKind* trainedPrior();

// Why `auto` should not take it for this part, whose noise is settled; nothing where it should.
// It errs on the side of measurements, in which nothing may be invented.
std::optional<std::string> againstTrainedPrior(const OpenPart& open, const Model& model);

// Whether the choice, which is that prior or `auto`, leaves open what only a residual can tell.
bool needsTrials(const Choice& prior, const Noise& noise);

// Settles that choice, and reports how.
Choice settleTrainedPrior(const OpenPart& part, const Noise& noise, const ResidualTraits& residual,
                          Report& report);

// What the smoothness of `auto` multiplies the weight by.
double trainedWeightFactor(double smoothness);

}  // namespace proxlens
