#pragma once

#include <filesystem>

#include "core/io/bytes.h"
#include "ui/session/project_contents.h"

namespace proxlens::ui {

constexpr const char* projectSuffix = "proxlens";

// The project with a copy of every file that its settings name, so that it needs none of them.
Project selfContained(Project project);

// The file appears whole or not at all.
void writeProject(const std::filesystem::path& path, const Project& project);

// Reads that one file and nothing else. Throws InputError where it is damaged or of a newer
// version.
Project readProject(const std::filesystem::path& path);
Project readProject(ByteSource& bytes, const std::string& name);

// By its suffix or its contents.
bool isProject(const std::filesystem::path& path);

}  // namespace proxlens::ui
