#pragma once

#include <optional>
#include <string>

#include "core/array/array.h"

namespace proxlens {

// How the kernels of red, green and blue differ; nothing where they hardly do, unless `demanded`.
std::optional<std::string> colourSeeing(const Array<double>& kernels, bool demanded);

}  // namespace proxlens
