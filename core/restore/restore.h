#pragma once

#include "core/restore/solve.h"

namespace proxlens {

// The one way from a picture and a request to a restored picture: survey, choose, solve. Throws
// InputError before any solving.
Result restore(const Inputs& inputs, const Recipe& request, Observer& observer,
               const std::stop_token& stop = {});
Result restore(const Image& data, const Recipe& request);

}  // namespace proxlens
