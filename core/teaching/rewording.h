#pragma once

#include <optional>
#include <string>
#include <vector>

namespace proxlens {

// The words of an exercise, a question or a button.
struct LessonWording {
  std::string text;
  std::string beside;  // Other words near it on the page, which tell equal texts apart.
};

// For each text of an earlier edition of a lesson, the index of what it has become: the most alike,
// wherever it now stands, and never the same for two. Nothing where no text is half like it.
std::vector<std::optional<int>> matchWordings(const std::vector<LessonWording>& earlier,
                                              const std::vector<LessonWording>& now);

}  // namespace proxlens
