#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>

// A project holds a copy of each file that it names, so it needs none of the user's folders.

namespace proxlens::ui {

// Every path becomes "./NAME", wherever it stands. Different files of one name are numbered.
void removeFolders(nlohmann::json& manifest);

// Each such name becomes that of a file in this folder, for the commands, recipes and batches that
// need the file itself.
void placeFilesIn(const std::filesystem::path& folder, nlohmann::json& manifest);

}  // namespace proxlens::ui
