#pragma once

#include "core/workflow/study/gap.h"
#include "core/workflow/study/study.h"

namespace proxlens {

// The last iterate of each part, over its frame.
using PartPictures = std::map<int, Array<float>>;

// F* of a plan, from a run of the quickest method in double precision, up to ten times
// as long as the plan's. One that is stopped gives what it has found. With `runs`, it ends as
// soon as it knows the least of their gaps.
MinimumEstimates findMinima(Inputs inputs, Plan plan, Observer& observer,
                            const std::stop_token& stop,
                            const std::vector<std::span<const TraceRow>>& runs = {},
                            PartPictures* minimisers = nullptr);

}  // namespace proxlens
