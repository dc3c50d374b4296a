#pragma once

#include <filesystem>

#include "core/io/bytes.h"
#include "ui/session/run.h"

namespace proxlens::ui {

constexpr int projectVersion = 1;
constexpr const char* projectSuffix = "proxlens";

// All of a session that lasts: the picture, the settings and the finished runs, without the
// timelines.
struct Project {
  Subject subject;
  Settings settings;
  std::vector<Run> runs;
  int selected = 0;  // A Run::number, or 0.
};

// The project with a copy of every file that its settings name, so that it needs none of them.
Project selfContained(Project project);

// The file appears whole or not at all.
void writeProject(const std::filesystem::path& path, Project project);

// Reads that one file and nothing else. Throws InputError where it is damaged or of a newer
// version.
Project readProject(const std::filesystem::path& path);
Project readProject(ByteSource& bytes, const std::string& name);

// By its suffix or its first bytes.
bool isProject(const std::filesystem::path& path);

}  // namespace proxlens::ui
