#pragma once

#include <string>
#include <vector>

#include "ui/classwork/course.h"

namespace proxlens::cli {

// The lessons that these files and folders hold. Throws InputError.
std::vector<ui::CourseEntry> lessonsNamed(const std::vector<std::string>& paths);

}  // namespace proxlens::cli
