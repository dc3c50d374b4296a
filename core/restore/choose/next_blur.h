#pragma once

#include "core/restore/choose/choose.h"

namespace proxlens {

// The check `width`, for each channel that fails it. A formula that was fitted to a sharp picture
// comes out about one pixel wide, and restoring with it would only take texture for noise.
std::vector<Check> unresolvedBlurs(const Planned& planned);

// What to try after a result under the plan's estimated blur has failed these checks. Where
// `mayGoOn`, that is the seeing after stars, or a narrower candidate of the search. Otherwise the
// channels that failed get no blur, with a decision that says why and what to supply.
ChosenBlur nextBlur(const Planned& planned, const std::vector<Check>& failed, bool mayGoOn);

}  // namespace proxlens
