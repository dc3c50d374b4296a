#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "core/base/error.h"
#include "core/teaching/lesson_button.h"

namespace proxlens {

// Gives a draft the lines of its block, and finishes it. A fault is refused with its line's number.
// Only the key `repeatable` may be given twice.
template <class Draft>
auto finishedDraft(Draft draft, const LessonLine& opening, const std::vector<LessonLine>& lines,
                   std::string_view repeatable = {}) {
  int at = opening.number;
  try {
    for (const LessonLine& line : lines) {
      at = line.number;
      const bool repeated = std::ranges::find(lines, line.key, &LessonLine::key)->number != at;
      if (repeated && line.key != repeatable) throw InputError(line.key + " is given twice.");
      draft.read(line);
    }
    at = opening.number;
    return draft.finish();
  } catch (const InputError& error) {
    refuseLine(at, error.what());
  }
}

}  // namespace proxlens
