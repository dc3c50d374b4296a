#include "core/teaching/lesson.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/io/bytes.h"
#include "core/io/text_file.h"
#include "core/teaching/lesson_files.h"

namespace proxlens {
namespace {

// Far above any real lesson, and low enough that the worst one is laid out in a moment.
constexpr Index mostBytes = Index{256} << 10;
constexpr int mostLines = 2000;
constexpr int mostButtons = 60;
constexpr int mostControls = 120;  // All other blocks together.
constexpr int mostChoices = 6;
constexpr int mostNesting = 12;
constexpr int mostTableColumns = 12;
constexpr int mostTableCells = 1000;
constexpr std::size_t longestLabel = 400;
constexpr int mostWeeks = 99;

// The version that first had this kind of block; nothing for a block of code.
std::optional<int> versionOfBlock(std::string_view kind) {
  const auto among = [&](std::initializer_list<std::string_view> kinds) {
    return std::ranges::count(kinds, kind) > 0;
  };
  if (kind == "button") return 1;
  if (among({"slider", "predict", "reveal", "exercise", "answer"})) return 2;
  if (among({"scene", "number", "definition", "theorem", "lemma", "proposition", "corollary",
             "example", "remark", "proof"})) {
    return 3;
  }
  return std::nullopt;
}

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
  Reader(std::string_view text, std::filesystem::path folder)
      : rest_(text), folder_(std::move(folder)) {}

  // The numbers of the lines that a student's copy leaves out.
  const std::set<int>& answerLines() const { return answerLines_; }

  Lesson read() {
    readHeader();
    while (advance()) {
      const std::string_view line = trimmed(line_);
      const std::size_t ticks = line.starts_with("```") ? line.find_first_not_of('`') : 0;
      const std::string_view info = trimmed(line.substr(std::min(ticks, line.size())));
      if (ticks > 0 && readBlock(line.substr(0, ticks), info)) continue;
      if (ticks > 0 && info.find('`') == info.npos) {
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
    if (prediction_ > 0) refuseLine(prediction_, "The prediction needs a button below it.");
    checkNoOpenExercise();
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

  void checkVersion(const LessonLine& line) {
    const std::optional<double> version = parseNumber(line.value);
    if (version > lessonVersion) {
      throw InputError(fmt::format(
          "The lesson is of version {}, and this ProxLens reads up to version {}. Open it with a "
          "newer ProxLens.",
          *version, lessonVersion));
    }
    if (version != 1 && version != 2 && version != 3) {
      refuseLine(line.number, "The version must be 1, 2 or 3.");
    }
    lesson_.version = static_cast<int>(*version);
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
    if (lesson_.version >= 3) {
      std::erase_if(defaults_, [this](const LessonLine& line) { return readLessonKey(line); });
    }
    defaults_ = withFiles(std::move(defaults_));
    checkDefaults(defaults_);
  }

  // False for a key of the header that is the buttons'.
  bool readLessonKey(const LessonLine& line) {
    if (line.key == "week") {
      const auto weeks = parseWholeNumbers(line.value);
      if (weeks.size() != 1 || weeks[0] < 1 || weeks[0] > mostWeeks) {
        refuseLine(line.number, fmt::format("week is a whole number from 1 to {}.", mostWeeks));
      }
      lesson_.week = static_cast<int>(weeks[0]);
    } else if (line.key == "topic") {
      lesson_.topic = line.value;
    } else if (line.key == "paged") {
      const std::string word = lowerCase(line.value);
      if (word != "no" && word != "yes" && word != "in-presentation") {
        refuseLine(line.number, "paged is yes, no or in-presentation.");
      }
      lesson_.paged = word == "no"    ? Lesson::Paged::no
                      : word == "yes" ? Lesson::Paged::yes
                                      : Lesson::Paged::inPresentation;
    } else {
      return false;
    }
    return true;
  }

  // Finds the data files that these lines of a button name.
  std::vector<LessonLine> withFiles(std::vector<LessonLine> lines) {
    for (LessonLine& line : lines) {
      if (lesson_.version < 3 || !line.value.starts_with("./")) continue;
      try {
        if (line.key == "picture") line.file = lessonFile(folder_, line.value);
        if (line.key == "psf" || line.key == "simulate-psf")
          line.file = lessonPsfFile(folder_, line.value);
        if (!line.file.empty()) lesson_.dataFiles.insert(line.file);
      } catch (const InputError& error) {
        refuseLine(line.number, error.what());
      }
    }
    return lines;
  }

  // False where the fence opens no block of this version.
  bool readBlock(std::string_view fence, std::string_view info) {
    const std::string kind = lowerCase(info.substr(0, info.find_first_of(" \t")));
    const std::string_view text = trimmed(info.substr(kind.size()));
    if (versionOfBlock(kind).value_or(lessonVersion + 1) > lesson_.version) return false;
    if (kind == "button") {
      readButton(text);
      return true;
    }
    const bool labelled = kind == "slider" || kind == "predict" || kind == "number";
    const bool bare = kind == "reveal" || kind == "exercise" || kind == "answer" || kind == "scene";
    if (++controls_ > mostControls) {
      refuseLine(number_, fmt::format("A lesson has at most {} blocks besides its text and its "
                                      "buttons. Split it.",
                                      mostControls));
    }
    if (labelled && text.empty()) {
      refuseLine(number_, fmt::format("The block has no label. Write it after ```{}.", kind));
    }
    if (bare && !text.empty()) {
      refuseLine(number_, fmt::format("Begin the text on the line below ```{}.", kind));
    }
    if (buttons_ == 0 && (kind == "slider" || kind == "reveal")) {
      refuseLine(number_, fmt::format("A {} needs a button above it.", kind));
    }
    const LessonLine opening{number_, kind, label(text, "The label")};
    endProse();
    if (kind == "slider") {
      readSlider(opening);
    } else if (kind == "predict") {
      readPrediction(opening);
    } else if (kind == "reveal") {
      lesson_.blocks.emplace_back(LessonReveal{readText(fence), buttons_ - 1});
    } else if (kind == "exercise" || kind == "answer") {
      readExercisePart(kind == "exercise", fence);
    } else if (kind == "scene") {
      readScene();
    } else if (kind == "number") {
      readNumber(opening);
    } else {
      const int number = kind == "proof" ? 0 : ++statements_;
      lesson_.blocks.emplace_back(LessonStatement{kind, number, opening.value, readText(fence)});
    }
    return true;
  }

  void readScene() {
    if (lesson_.scene) refuseLine(number_, "A lesson opens on one scene. Remove the other.");
    const LessonLine opening{number_, "scene", "Opening scene"};
    const std::vector<LessonLine> lines = withFiles(readSettings("```"));
    lesson_.scene = makeButton(opening, defaults_, lines);
    lesson_.sceneRuns = std::ranges::count(lines, "run", &LessonLine::key) > 0;
    if (!lesson_.scene->picture && lesson_.scene->show != LessonButton::Show::landscape) {
      refuseLine(opening.number, "The scene needs a picture or a landscape.");
    }
  }

  void readNumber(const LessonLine& opening) {
    if (exercise_ == 0) refuseLine(number_, "A number belongs between an exercise and its answer.");
    if (!numberLabels_.insert(opening.value).second) {
      refuseLine(number_, "The exercise already has a number with this label. Reword one.");
    }
    const std::vector<LessonLine> lines = readSettings("```");
    lesson_.blocks.emplace_back(
        makeLessonNumber(opening, lines, lesson_.all<LessonButton>(), lesson_.all<LessonSlider>()));
    hideLinesSince(opening.number);  // Comments too.
    for (const LessonLine& line : lines) {
      if (!tellsTheNumber(line.key)) answerLines_.erase(line.number);
    }
  }

  // Those inside the block that has just been closed.
  void hideLinesSince(int opening) {
    for (int line = opening + 1; line < number_; ++line) answerLines_.insert(line);
  }

  void readSlider(const LessonLine& opening) {
    LessonSlider slider =
        makeLessonSlider(opening, readSettings("```"), lesson_.all<LessonButton>().back());
    slider.button = buttons_ - 1;
    if (slider.setting == "seed" && lesson_.all<LessonButton>().back().studentSeed) {
      refuseLine(opening.number, "The button's seed is the student's own, so no slider sets it.");
    }
    lesson_.blocks.emplace_back(std::move(slider));
  }

  void readPrediction(const LessonLine& opening) {
    if (prediction_ > 0) refuseLine(prediction_, "The prediction needs a button before the next.");
    prediction_ = opening.number;
    LessonPrediction prediction{.question = opening.value, .button = buttons_};
    int rights = 0;
    for (const auto& [where, key, value, file] : readSettings("```")) {
      if ((key != "right" && key != "wrong") || value.empty()) {
        refuseLine(where, "Write each choice after 'right:' or 'wrong:'.");
      }
      if (key == "right") {
        prediction.right = static_cast<int>(prediction.choices.size());
        ++rights;
      }
      prediction.choices.push_back(value);
    }
    if (rights != 1 || prediction.choices.size() < 2 || prediction.choices.size() > mostChoices) {
      refuseLine(opening.number, fmt::format("A prediction has one right choice, and 1 to {} "
                                             "wrong ones.",
                                             mostChoices - 1));
    }
    lesson_.blocks.emplace_back(std::move(prediction));
  }

  void readExercisePart(bool task, std::string_view fence) {
    if (task) {
      checkNoOpenExercise();
      exercise_ = number_;
      numberLabels_.clear();
      const std::string text = readText(fence);
      if (text.empty()) refuseLine(exercise_, "The exercise has no text.");
      lesson_.blocks.emplace_back(LessonTask{text});
    } else {
      if (exercise_ == 0) refuseLine(number_, "An answer needs an exercise above it.");
      exercise_ = 0;
      const int opening = number_;
      lesson_.blocks.emplace_back(LessonAnswer{readText(fence)});
      hideLinesSince(opening);
    }
  }

  void checkNoOpenExercise() const {
    if (exercise_ == 0) return;
    refuseLine(exercise_, "The exercise never ends. Close it with an answer, which may be empty.");
  }

  // The Markdown up to the closing fence; empty where it is blank.
  std::string readText(std::string_view fence) {
    const int opening = number_;
    while (advance()) {
      const std::string_view line = trimmed(line_);
      if (line.starts_with(fence)) {
        if (line.find_first_not_of('`') != line.npos) break;
        columns_ = 0;
        const std::string text = std::exchange(prose_, {});
        return text.find_first_not_of(" \t\n") == text.npos ? "" : text;
      }
      readProse();
    }
    refuseLine(opening, fmt::format("This block is never closed. End it with {}.", fence));
  }

  void readButton(std::string_view text) {
    if (text.empty()) refuseLine(number_, "The button has no label. Write it after ```button.");
    if (++buttons_ > mostButtons) {
      refuseLine(number_, fmt::format("A lesson has at most {} buttons. Split it.", mostButtons));
    }
    const LessonLine opening{number_, "button", label(text, "The label")};
    prediction_ = 0;
    endProse();
    lesson_.blocks.emplace_back(makeButton(opening, defaults_, withFiles(readSettings("```"))));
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
  std::filesystem::path folder_;
  std::string_view line_;
  int number_ = 0;
  int statements_ = 0;
  int buttons_ = 0;
  int controls_ = 0;
  int prediction_ = 0;  // The line of one that has no button yet.
  int exercise_ = 0;    // The line of one that has no answer yet.
  int columns_ = 0;     // Of the table being read.
  int cells_ = 0;
  std::vector<LessonLine> defaults_;
  std::set<std::string> numberLabels_;  // Of the last exercise.
  std::set<int> answerLines_;
  std::string prose_;
  Lesson lesson_;
};

}  // namespace

Lesson parseLesson(std::string_view bytes, const std::filesystem::path& folder) {
  if (std::ssize(bytes) > mostBytes) {
    throw InputError(
        fmt::format("The lesson is larger than {}. Split it in two.", describeBytes(mostBytes)));
  }
  return Reader(decodeWholeText(bytes, "The lesson"), folder).read();
}

std::string readLessonBytes(const std::filesystem::path& path) {
  return readFile(path, mostBytes);
}

std::string studentsCopy(std::string_view bytes, const std::filesystem::path& folder) {
  const std::string text = decodeWholeText(bytes, "The lesson");
  Reader reader(text, folder);
  reader.read();
  std::string copy;
  int line = 1;
  for (const char character : text) {
    if (!reader.answerLines().contains(line)) copy += character;
    if (character == '\n') ++line;
  }
  return copy;
}

std::vector<std::string> splitAtParts(std::string_view markdown) {
  std::vector<std::string> pieces(1);
  std::size_t fence = 0;  // The backticks of the code that is open.
  while (!markdown.empty()) {
    const std::string_view line =
        markdown.substr(0, std::min(markdown.find('\n'), markdown.size() - 1) + 1);
    markdown.remove_prefix(line.size());
    const std::string_view bare = trimmed(line);
    const std::size_t ticks = std::min(bare.find_first_not_of('`'), bare.size());
    if (ticks >= std::max<std::size_t>(fence, 3)) fence = fence == 0 ? ticks : 0;
    if (fence == 0 && line.starts_with("## ")) pieces.emplace_back();
    pieces.back() += line;
  }
  return pieces;
}

}  // namespace proxlens
