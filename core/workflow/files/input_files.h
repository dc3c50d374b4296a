#pragma once

#include "core/io/read_options.h"
#include "core/restore/inputs.h"

namespace proxlens {

// The picture that an INPUT names: a path, or sample:NAME. Throws InputError.
Image loadInput(const std::string& input, std::vector<std::string>* warnings = nullptr);
// The same, to be read a region at a time.
std::unique_ptr<ImageSource> openInput(const std::string& input, const ReadOptions& options = {});

// Reads from the disk, and from the samples.
PictureFiles diskFiles();

}  // namespace proxlens
