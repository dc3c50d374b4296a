#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "core/recipe/recipe.h"
#include "core/restore/simulate.h"
#include "core/teaching/landscape.h"
#include "core/teaching/lesson_picture.h"

namespace proxlens {

struct LessonRun {
  std::string name;
  Recipe recipe;

  bool operator==(const LessonRun&) const = default;
};

// How the runs are shown, in the words of the format.
struct LessonDisplay {
  std::string view = "wipe";
  std::array<std::string, 2> plots{"objective", "psnr"};  // The upper first.
  std::string plotBy = "iteration";
  bool guides = false;
  bool bounds = false;
  std::string large = "plots";  // In Presentation.

  bool operator==(const LessonDisplay&) const = default;
};

// All that a button of a lesson can do. It names no file outside the lesson's folder.
struct LessonButton {
  enum class Show { picture, insideTheStep, buildAMethod, landscape };

  std::string label;
  Show show = Show::picture;
  std::optional<LessonPicture> picture;  // Nothing for the picture that is open.
  std::optional<Simulation> simulation;
  bool studentSeed = false;     // Each student gets a draw of the noise of their own.
  std::vector<LessonRun> runs;  // At least one.
  const Landscape* landscape = nullptr;
  std::optional<double> conditioning;  // In place of the landscape's own.
  std::string function;                // Likewise, for the typed landscape; or empty.
  bool namesMethods = false;           // Otherwise a landscape shows its own.
  std::optional<int> against;  // The run that the last is wiped against, in place of the data.
  LessonDisplay display;

  bool operator==(const LessonButton&) const = default;
};

// A line "key: value" of a lesson.
struct LessonLine {
  int number = 0;
  std::string key;
  std::string value;
  std::filesystem::path file;  // Where the value names one in the lesson's folder.
};

// The button that these lines describe, over the lesson's defaults. Throws InputError.
LessonButton makeButton(const LessonLine& opening, const std::vector<LessonLine>& defaults,
                        const std::vector<LessonLine>& lines);
// Why the button cannot show a run of this recipe, as a sentence; nothing where it can.
std::optional<std::string> objectionTo(const LessonButton& button, const Recipe& recipe);
void checkDefaults(const std::vector<LessonLine>& defaults);

// Throws InputError that begins with the line's number.
[[noreturn]] void refuseLine(int number, std::string_view reason);

}  // namespace proxlens
