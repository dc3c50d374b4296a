#pragma once

#include <filesystem>

#include "core/io/bytes.h"
#include "core/io/embedded/privacy.h"
#include "ui/session/project_contents.h"

namespace proxlens::ui {

constexpr const char* projectSuffix = "proxlens";

// The project with a copy of every file that its settings name, so that it needs none of them.
Project selfContained(Project project);

// The file appears whole or not at all. With a privacy it may be passed on, and names no folder.
// Without one it holds everything, as the window's own copies must.
void writeProject(const std::filesystem::path& path, const Project& project,
                  const std::optional<Privacy>& privacy = {});

// Reads that one file and nothing else. Throws InputError where it is damaged or of a newer
// version.
Project readProject(const std::filesystem::path& path);
Project readProject(ByteSource& bytes, const std::string& name,
                    const std::filesystem::path& folder = {});

// By its suffix or its contents.
bool isProject(const std::filesystem::path& path);

}  // namespace proxlens::ui
