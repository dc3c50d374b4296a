#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/console.h"
#include "app/cli/lessons.h"
#include "app/cli/offscreen.h"
#include "app/cli/shared_options.h"
#include "core/base/error.h"
#include "core/base/messages.h"
#include "ui/classwork/marking_files.h"

namespace proxlens::cli {
namespace {

ExitCode runMark(const Arguments& arguments) {
  Console console(arguments);
  const Offscreen screen;
  std::vector<ui::CourseEntry> course = lessonsNamed(arguments.all("lesson"));
  std::ranges::copy(ui::builtInCourse(), std::back_inserter(course));
  const std::filesystem::path folder = arguments.text("folder");
  const std::filesystem::path results =
      arguments.text("output", ui::usualResultsFolder(folder).string());
  const std::stop_token stop = stopOnInterrupt();
  const ui::Marking marking = ui::markFolder(folder, course, results, stop, [&](double fraction) {
    console.progress("Marking", fraction);
  });
  if (stop.stop_requested()) return console.stoppedWithNothing({});

  auto unread = nlohmann::ordered_json::array();
  for (const auto& [file, reason] : marking.unread) {
    console.error(fmt::format("{} was not marked. {}", quotedName(file.toStdString()),
                              printable(reason.toStdString())));
    unread.push_back({{"file", file.toStdString()}, {"reason", reason.toStdString()}});
  }
  if (marking.lessons.empty())
    throw InputError(
        fmt::format("No file in {} is a hand-in that can be read.", quotedPath(folder)));
  ui::writeMarking(marking, results, arguments.has("force"));

  std::string text;
  auto lessons = nlohmann::ordered_json::array();
  for (const ui::MarkedLesson& marked : marking.lessons) {
    const std::string title = quotedName(marked.lesson.title);
    for (const QString& warning : marked.warnings) {
      console.warn(fmt::format("{}: {}{}", title, printable(warning.toStdString()),
                               marked.folder.isEmpty() ? " Name its file with --lesson." : ""));
    }
    const ui::MarkingFiles files(marked, results);
    text += fmt::format("{}: {} handed in\n  {}\n  {}\n  {}\n", title, marked.students.size(),
                        files.marks.string(), files.answers.string(), files.predictions.string());
    lessons.push_back({{"title", marked.lesson.title},
                       {"hand_ins", marked.students.size()},
                       {"marks", files.marks.string()},
                       {"by_question", files.answers.string()},
                       {"predictions", files.predictions.string()}});
  }
  text.pop_back();
  console.report(text, {{"lessons", lessons}, {"not_marked", unread}});
  return unread.empty() ? exitDone : exitBadInput;
}

}  // namespace

Command markCommand() {
  return {
      "mark",
      "Mark a folder of students' hand-ins",
      "Reads the pages that students saved to hand in, and marks their numbers. For each lesson "
      "it writes a CSV of marks, a page with all answers by question, and a page with the "
      "class's predictions. A file that cannot be read is named, the rest are marked, and the "
      "exit code is 2.",
      joined({{requiredArgument("folder", "FOLDER", "It holds the hand-ins, or folders that do."),
               {.name = "lesson",
                .value = "LESSON",
                .help = "Your own lesson with its answers, or a folder of them. The built-in "
                        "course is always known.",
                .repeats = true},
               {.name = "output",
                .value = "FOLDER",
                .help = "Where to write. By default the folder marks among the hand-ins.",
                .letter = 'o'},
               forceOption(),
               threadsOption()},
              Console::options()}),
      {"mark handed-in --lesson course"},
      runMark};
}

}  // namespace proxlens::cli
