#pragma once

#include "core/io/formats/format.h"
#include "core/io/image_file.h"

namespace proxlens {

// What the user should know of a picture once `rows` has been written: how its values changed, and
// what was left out. `white` is that of IntegerScale.
std::vector<std::string> writingWarnings(const ImageHeader& given, const RowEncoder& rows,
                                         const Format& format, const WriteOptions& options,
                                         double white);

}  // namespace proxlens
