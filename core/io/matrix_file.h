#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "core/image/image.h"

namespace proxlens {

// A table of numbers as people save it: cells parted by commas, semicolons, tabs or spaces, decimal
// points or commas, titles and comments around it. `text` is decoded already. Where it could be
// read in two ways, throws an InputError that names the line.
Array<double> parseMatrix(std::string_view text, std::vector<std::string>* warnings = nullptr);

// A PSF or a mask from any image file or from such a table, as stored: not normalised or centred.
Image readImageOrMatrix(const std::filesystem::path& path,
                        std::vector<std::string>* warnings = nullptr);

// Whether readImageOrMatrix would take the file for a table.
bool isTable(const std::filesystem::path& path);

}  // namespace proxlens
