#pragma once

#include <filesystem>
#include <string_view>

#include "core/array/shape.h"

namespace proxlens {

inline constexpr Index mostLessonFileBytes = Index{16} << 20;

// Throws InputError unless the name, such as "figures/cone.svg", stays within a lesson's folder.
void checkLessonFileName(std::string_view name);

// The plain file of that name in the folder or below it. Throws InputError where there is none, or
// where the way to it leads through a symbolic link.
std::filesystem::path lessonFile(const std::filesystem::path& folder, std::string_view name);

// The same for a PSF, which a run reads by its path. So it must be of a format that cannot refer to
// other files.
std::filesystem::path lessonPsfFile(const std::filesystem::path& folder, std::string_view name);

}  // namespace proxlens
