#include <fmt/format.h>
#include <fmt/ranges.h>

#include <QFileInfo>
#include <nlohmann/json.hpp>

#include "app/cli/console.h"
#include "app/cli/lessons.h"
#include "app/cli/offscreen.h"
#include "app/cli/shared_options.h"
#include "core/base/messages.h"
#include "ui/classwork/lesson_check.h"

namespace proxlens::cli {
namespace {

ExitCode runCheckLesson(const Arguments& arguments) {
  Console console(arguments);
  const Offscreen screen;
  const std::vector<ui::CourseEntry> lessons = lessonsNamed(arguments.all("lesson"));
  const std::stop_token stop = stopOnInterrupt();
  std::string text;
  auto list = nlohmann::ordered_json::array();
  bool sound = true;
  for (const ui::CourseEntry& lesson : lessons) {
    const std::string name = QFileInfo(lesson.path).fileName().toStdString();
    console.progress("Checking", static_cast<double>(list.size()) / std::ssize(lessons), name);
    const ui::LessonCheck check = ui::checkLesson(lesson, stop);
    if (stop.stop_requested()) return console.stoppedWithNothing({{"lessons", list}});
    auto faults = nlohmann::ordered_json::array();
    for (const QString& fault : check.faults) {
      console.error(printable(name + ": " + fault.toStdString()));
      faults.push_back(fault.toStdString());
    }
    for (const QString& warning : check.warnings)
      console.warn(printable(name + ": " + warning.toStdString()));
    sound = sound && faults.empty();
    text += fmt::format("{}: {}\n", printable(name), faults.empty() ? "no faults" : "has faults");
    auto numbers = nlohmann::ordered_json::array();
    for (const auto& [label, values] : check.numbers) {
      text += fmt::format("  {}: {:.6g}{}\n", printable(label.toStdString()),
                          fmt::join(values, ", "), values.size() > 1 ? " for three students" : "");
      numbers.push_back({{"label", label.toStdString()}, {"values", values}});
    }
    list.push_back({{"file", lesson.path.toStdString()}, {"faults", faults}, {"numbers", numbers}});
  }
  text.pop_back();
  console.result(text, {{"lessons", list}});
  return sound ? exitDone : exitBadInput;
}

}  // namespace

Command checkLessonCommand() {
  Option lesson = requiredArgument("lesson", "LESSON", "A lesson's file, or a folder of them.");
  lesson.repeats = true;
  return {
      "check-lesson",
      "Find the faults of a lesson before students do",
      "Reads each lesson, typesets its formulas, finds its figures and the lessons that it links "
      "to, makes the runs of its buttons, and prints the right answers to its numbers. The exit "
      "code is 2 where a lesson has a fault.",
      joined({{lesson, threadsOption()}, Console::options()}),
      {"check-lesson course"},
      runCheckLesson};
}

}  // namespace proxlens::cli
