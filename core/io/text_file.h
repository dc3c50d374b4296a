#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "core/array/shape.h"

namespace proxlens {

inline constexpr Index textFileLimit = Index{64} << 20;

// UTF-8 with "\n" line ends, from UTF-8 or from the encoding that a byte-order mark names, with any
// line ends. Other bytes become U+FFFD, which suits text whose numbers matter and whose words do
// not.
std::string decodeText(std::string_view bytes);

// The same where every letter matters: other bytes throw an InputError that starts with `subject`.
std::string decodeWholeText(std::string_view bytes, std::string_view subject);

// The whole text of a file. Throws an InputError too where it is missing, a folder, empty or larger
// than `limit` bytes. To write text, see writeFile in atomic_file.h.
std::string readText(const std::filesystem::path& path, Index limit = textFileLimit);

}  // namespace proxlens
