#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/teaching/lesson_button.h"

namespace proxlens {

constexpr int lessonVersion = 1;

// A Markdown page with buttons. docs/lessons.md describes the format.
struct Lesson {
  std::string title;
  // Markdown and buttons, in the order of the page. The title is not among them.
  std::vector<std::variant<std::string, LessonButton>> blocks;

  bool operator==(const Lesson&) const = default;
};

// From text in any common encoding. Throws InputError with the line at fault where the lesson is
// malformed, too large, too deeply nested or of a newer version.
Lesson parseLesson(std::string_view bytes);
Lesson readLesson(const std::filesystem::path& path);

}  // namespace proxlens
