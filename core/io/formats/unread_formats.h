#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace proxlens {

// Why a file that starts so, and is in none of our formats, is refused: what it is, and how to
// convert it.
std::string whyUnread(std::string_view start);

// The same for a folder that is a Zarr store; empty for any other path.
std::string whyFolderUnread(const std::filesystem::path& path);

}  // namespace proxlens
