#pragma once

#include <array>
#include <filesystem>

#include "core/io/embedded/privacy.h"
#include "ui/project/zip_archive.h"
#include "ui/session/project_contents.h"

namespace proxlens::ui {

// Version 2 of a project: the parts of a zip archive. project.json holds all but the arrays, and
// names an NPY file for each of those. docs/projects.md lists its fields.

constexpr const char* manifestName = "project.json";
constexpr const char* projectFormat = "proxlens-project";
constexpr int projectVersion = 2;

// Of a trace's array, which has a row for each iteration.
inline constexpr std::array traceColumns{"iteration",
                                         "seconds",
                                         "objective",
                                         "fit",
                                         "blur_applications",
                                         "steplength",
                                         "fraction",
                                         "inertia",
                                         "backtracks",
                                         "inner_iterations",
                                         "part",
                                         "residual",
                                         "psnr",
                                         "relative_error",
                                         "ssim",
                                         "round"};

// They borrow from the project. `privacy` is that of writeProject.
std::vector<ZipEntry> entriesOf(const Project& project, const std::optional<Privacy>& privacy = {});

// Thrown for a project that a later ProxLens has written.
struct NewerProject {
  std::int64_t version;
};

// `read` gives the bytes of the part with that name, and `folder` is the project's own. Throws
// InputError or NewerProject.
Project readVersion2(const std::function<std::string(const std::string& name)>& read,
                     const std::filesystem::path& folder = {});

}  // namespace proxlens::ui
