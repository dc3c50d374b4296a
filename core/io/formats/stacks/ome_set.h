#pragma once

#include <filesystem>
#include <vector>

#include "core/io/read_options.h"

namespace proxlens {

// The other files of an OME set that open as the same picture as this one. None for any other file.
std::vector<std::filesystem::path> otherFilesOfSet(const std::filesystem::path& path,
                                                   const ReadOptions& options);

}  // namespace proxlens
