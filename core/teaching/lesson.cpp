#include "core/teaching/lesson.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/io/bytes.h"
#include "core/io/text_file.h"

namespace proxlens {
namespace {

// Far above any real lesson, and low enough that the worst one is laid out in a moment.
constexpr Index mostBytes = Index{256} << 10;
constexpr int mostLines = 2000;
constexpr int mostButtons = 60;
constexpr int mostNesting = 12;
constexpr int mostTableColumns = 12;
constexpr int mostTableCells = 1000;
constexpr std::size_t longestLabel = 200;

// Quotes and lists nest by their marks and indentation at the start of a line; links, by brackets.
int nestingOf(std::string_view line) {
  const std::size_t prefix = std::min(line.find_first_not_of(" \t>-+*0123456789.)"), line.size());
  int marks = 0;
  int columns = 0;
  for (std::size_t at = 0; at < prefix; ++at) {
    const bool spaced = at + 1 < line.size() && (line[at + 1] == ' ' || line[at + 1] == '\t');
    if (line[at] == '>' || (spaced && std::string_view("-+*.)").find(line[at]) != line.npos)) {
      ++marks;
    } else if (marks == 0 && (line[at] == ' ' || line[at] == '\t') && prefix < line.size()) {
      columns += line[at] == ' ' ? 1 : 4;
    }
  }
  int open = 0;
  int deepest = 0;
  for (const char character : line) {
    open = std::max(0, open + (character == '[' ? 1 : character == ']' ? -1 : 0));
    deepest = std::max(deepest, open);
  }
  return std::max(marks + columns / 4, deepest);
}

// The columns that a table's rule, such as |---|---|, declares; 0 for any other line.
int columnsOfRule(std::string_view line) {
  if (line.find_first_not_of("|-:> \t") != line.npos || line.find('|') == line.npos) return 0;
  int columns = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == '-' && (at == 0 || line[at - 1] != '-')) ++columns;
  }
  return columns;
}

class Reader {
 public:
  explicit Reader(std::string_view text) : rest_(text) {}

  Lesson read() {
    readHeader();
    while (advance()) {
      const std::string_view line = trimmed(line_);
      const std::size_t ticks = line.starts_with("```") ? line.find_first_not_of('`') : 0;
      const std::string_view info = trimmed(line.substr(std::min(ticks, line.size())));
      if (ticks > 0 && lowerCase(info.substr(0, info.find_first_of(" \t"))) == "button") {
        readButton(trimmed(info.substr(6)));
      } else if (ticks > 0 && info.find('`') == info.npos) {
        readCode(line.substr(0, ticks));
      } else if (lesson_.title.empty() && line.starts_with("# ")) {
        lesson_.title = label(trimmed(line.substr(2)), "The title");
      } else {
        readProse();
      }
    }
    if (lesson_.title.empty()) {
      throw InputError(
          "The lesson has no title. Put a line such as '# My lesson' after the header.");
    }
    endProse();
    return std::move(lesson_);
  }

 private:
  bool advance() {
    if (rest_.empty()) return false;
    const std::size_t end = std::min(rest_.find('\n'), rest_.size());
    line_ = rest_.substr(0, end);
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
    if (++number_ > mostLines) {
      throw InputError(
          fmt::format("The lesson has more than {} lines. Split it in two.", mostLines));
    }
    return true;
  }

  std::string label(std::string_view text, std::string_view what) const {
    if (text.size() > longestLabel) {
      refuseLine(number_,
                 fmt::format("{} is longer than {} bytes. Shorten it.", what, longestLabel));
    }
    return std::string(text);
  }

  // The lines "key: value" up to the closing mark.
  std::vector<LessonLine> readSettings(std::string_view closing) {
    const int opening = number_;
    std::vector<LessonLine> lines;
    while (advance()) {
      const std::string_view line = trimmed(line_);
      if (line.starts_with(closing) && line.find_first_not_of(closing[0]) == line.npos)
        return lines;
      if (line.empty() || line.starts_with('#')) continue;
      const std::size_t colon = line.find(':');
      if (colon == line.npos) {
        refuseLine(number_, fmt::format("Expected 'key: value', or {} to close what line {} opens.",
                                        closing, opening));
      }
      lines.push_back({number_, label(lowerCase(trimmed(line.substr(0, colon))), "The key"),
                       label(trimmed(line.substr(colon + 1)), "The value")});
      // Before anything else is judged, since a newer version may allow it.
      if (closing == "---" && lines.back().key == "version") checkVersion(lines.back());
    }
    refuseLine(opening, fmt::format("This block is never closed. End it with {}.", closing));
  }

  static void checkVersion(const LessonLine& line) {
    const std::optional<double> version = parseNumber(line.value);
    if (version > lessonVersion) {
      throw InputError(fmt::format(
          "The lesson is of version {}, and this ProxLens reads up to version {}. Open it with a "
          "newer ProxLens.",
          *version, lessonVersion));
    }
    if (version != lessonVersion) {
      refuseLine(line.number, fmt::format("The version must be {}.", lessonVersion));
    }
  }

  void readHeader() {
    while (advance() && trimmed(line_).empty()) continue;
    if (trimmed(line_) == "---") defaults_ = readSettings("---");
    if (std::erase_if(defaults_, [](const LessonLine& line) { return line.key == "version"; }) ==
        0) {
      throw InputError(fmt::format(
          "This is not a lesson. A lesson begins with three lines: '---', 'version: {}' and '---'.",
          lessonVersion));
    }
    checkDefaults(defaults_);
  }

  void readButton(std::string_view text) {
    if (text.empty()) refuseLine(number_, "The button has no label. Write it after ```button.");
    if (++buttons_ > mostButtons) {
      refuseLine(number_, fmt::format("A lesson has at most {} buttons. Split it.", mostButtons));
    }
    const LessonLine opening{number_, "button", label(text, "The label")};
    endProse();
    lesson_.blocks.emplace_back(makeButton(opening, defaults_, readSettings("```")));
  }

  // Any other fenced block is text, even where it shows how to write a button.
  void readCode(std::string_view fence) {
    const int opening = number_;
    readProse();
    while (advance()) {
      readProse();
      const std::string_view line = trimmed(line_);
      if (line.starts_with(fence) && line.find_first_not_of('`') == line.npos) return;
    }
    refuseLine(opening, fmt::format("This block is never closed. End it with {}.", fence));
  }

  void readProse() {
    if (nestingOf(line_) > mostNesting) {
      refuseLine(number_, fmt::format("Quotes, lists or brackets nest more than {} deep. Flatten "
                                      "them.",
                                      mostNesting));
    }
    countCells();
    (prose_ += line_) += '\n';
  }

  // A table runs from its rule to a blank line, and a short row is filled up to all its columns.
  void countCells() {
    columns_ = trimmed(line_).empty() ? 0 : std::max(columns_, columnsOfRule(line_));
    if (columns_ > mostTableColumns) {
      refuseLine(number_, fmt::format("A table has at most {} columns.", mostTableColumns));
    }
    cells_ += columns_;
    if (cells_ > mostTableCells) {
      refuseLine(number_, fmt::format("A lesson's tables hold at most {} cells. Shorten them.",
                                      mostTableCells));
    }
  }

  void endProse() {
    if (prose_.find_first_not_of(" \t\n") != prose_.npos) lesson_.blocks.emplace_back(prose_);
    prose_.clear();
  }

  std::string_view rest_;
  std::string_view line_;
  int number_ = 0;
  int buttons_ = 0;
  int columns_ = 0;  // Of the table being read.
  int cells_ = 0;
  std::vector<LessonLine> defaults_;
  std::string prose_;
  Lesson lesson_;
};

}  // namespace

Lesson parseLesson(std::string_view bytes) {
  if (std::ssize(bytes) > mostBytes) {
    throw InputError(
        fmt::format("The lesson is larger than {}. Split it in two.", describeBytes(mostBytes)));
  }
  return Reader(decodeText(bytes)).read();
}

Lesson readLesson(const std::filesystem::path& path) {
  return parseLesson(readFile(path, mostBytes));
}

}  // namespace proxlens
