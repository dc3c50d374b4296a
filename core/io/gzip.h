#pragma once

#include "core/io/bytes.h"

namespace proxlens {

bool isGzip(std::string_view start);

// The content of a gzip file, as archives serve FITS. Throws an InputError with the cause alone.
std::unique_ptr<ByteSource> gunzip(ByteSource& packed);

}  // namespace proxlens
