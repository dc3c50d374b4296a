#pragma once

#include <optional>

#include "core/io/bytes.h"

namespace proxlens {

// DNG's default crop, in the sensor's pixels from its corner. Nothing where the file states none.
// LibRaw reports it differently in each version.
std::optional<Region> dngDefaultCrop(ByteSource& bytes);

}  // namespace proxlens
