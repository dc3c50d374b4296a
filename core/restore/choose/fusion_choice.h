#pragma once

#include "core/restore/choose/terms.h"
#include "core/restore/selection_map.h"

namespace proxlens {

// Whether the picture is one that the fusion was trained for, or that the request takes for such.
bool suitsFusion(const Evidence& evidence, const Recipe& request);

// Throws InputError where the request names a fusion, and the picture's layout allows none.
void requireFusable(const ImageHeader& header, const Recipe& request);

// What a fusion on auto becomes. It is learned where the prior is, or would be.
Reasoned<Fusion> automaticFusion(const OpenPart& part, const Choice& askedPrior);

// That of the request, in the coordinates of the whole picture. Throws InputError.
SelectionMap chooseSelection(const Evidence& evidence, const Recipe& request,
                             const std::stop_token& stop);

}  // namespace proxlens
