#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/teaching/lesson_number.h"

namespace proxlens {

constexpr int lessonVersion = 3;

// A question to answer before the next button is pressed.
struct LessonPrediction {
  std::string question;
  std::vector<std::string> choices;
  int right = 0;
  int button = 0;  // Counted from 0, in the order of the page.

  bool operator==(const LessonPrediction&) const = default;
};

// Markdown that waits until the button above has been pressed, and its prediction made.
struct LessonReveal {
  std::string text;
  int button = 0;

  bool operator==(const LessonReveal&) const = default;
};

// An exercise runs from its task to its answer, with any buttons and sliders between.
struct LessonTask {
  std::string text;

  bool operator==(const LessonTask&) const = default;
};

struct LessonAnswer {
  std::string worked;  // The teacher's. May be empty.

  bool operator==(const LessonAnswer&) const = default;
};

// A theorem, a definition, a proof or the like, set apart from the text.
struct LessonStatement {
  std::string kind;  // "theorem".
  int number = 0;    // From 1, over all kinds; a proof has none.
  std::string name;  // May be empty.
  std::string text;

  bool operator==(const LessonStatement&) const = default;
};

// A Markdown page with buttons. docs/lessons.md describes the format.
struct Lesson {
  enum class Paged { no, inPresentation, yes };

  std::string title;
  int version = lessonVersion;
  int week = 0;       // From 1, where it names one.
  std::string topic;  // Of the week.
  Paged paged = Paged::no;
  std::optional<LessonButton> scene;  // What the window shows when the lesson opens.
  bool sceneRuns = false;             // Otherwise it shows the data alone.
  std::set<std::filesystem::path> dataFiles;
  // Markdown and the rest, in the order of the page. The title is not among them.
  std::vector<std::variant<std::string, LessonButton, LessonSlider, LessonPrediction, LessonReveal,
                           LessonTask, LessonAnswer, LessonStatement, LessonNumber>>
      blocks;

  template <class Block>
  std::vector<Block> all() const {
    std::vector<Block> found;
    for (const auto& block : blocks) {
      if (const auto* one = std::get_if<Block>(&block)) found.push_back(*one);
    }
    return found;
  }

  // Earlier versions show a dollar sign, a figure's description and a link's text as they are.
  bool hasMathAndLinks() const { return version >= 3; }

  bool operator==(const Lesson&) const = default;
};

// From text in any common encoding. Throws InputError with the line at fault where the lesson is
// malformed, too large, too deeply nested or of a newer version. Its data files are in `folder`.
Lesson parseLesson(std::string_view bytes, const std::filesystem::path& folder = {});
std::string readLessonBytes(const std::filesystem::path& path);

// The lesson's text without its worked answers, and without what marks its numbers.
std::string studentsCopy(std::string_view bytes, const std::filesystem::path& folder);

// A text of a lesson, cut before each heading that begins a part. The first piece may be empty.
std::vector<std::string> splitAtParts(std::string_view markdown);

}  // namespace proxlens
