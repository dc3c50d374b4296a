#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/array/shape.h"

namespace proxlens {

inline constexpr Index textFileLimit = Index{64} << 20;

// UTF-8 with "\n" line ends and no byte-order mark, from UTF-8, UTF-16 or UTF-32 (marked or not) or
// else Windows-1252, with any line ends.
std::string decodeText(std::string_view bytes);

// The decoded text of a file. Throws an InputError where it is missing, a folder, empty or larger
// than `limit` bytes. To write text, see writeFile in atomic_file.h.
std::string readText(const std::filesystem::path& path, Index limit = textFileLimit);

}  // namespace proxlens
