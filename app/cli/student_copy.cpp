#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "app/cli/console.h"
#include "app/cli/lessons.h"
#include "app/cli/offscreen.h"
#include "app/cli/shared_options.h"
#include "core/base/error.h"
#include "core/base/messages.h"
#include "ui/classwork/lesson_check.h"

namespace proxlens::cli {
namespace {

ExitCode runStudentCopy(const Arguments& arguments) {
  Console console(arguments);
  const Offscreen screen;
  const std::vector<ui::CourseEntry> lessons = lessonsNamed(arguments.all("lesson"));
  for (const ui::CourseEntry& lesson : lessons) {
    try {
      lesson.read();
    } catch (const InputError& error) {
      cannotRead(lesson.path.toStdString(), error.what());
    }
  }
  std::vector<std::string> written;
  written.reserve(lessons.size());
  for (const ui::CourseEntry& lesson : lessons) {
    written.push_back(
        ui::writeStudentsCopy(lesson, arguments.text("output"), arguments.has("force")).string());
  }
  console.report(fmt::format("Lessons without answers in {}: {}.",
                             quotedName(arguments.text("output")), written.size()),
                 {{"lessons", written}});
  return exitDone;
}

}  // namespace

Command studentCopyCommand() {
  Option lesson = requiredArgument("lesson", "LESSON", "A lesson's file, or a folder of them.");
  lesson.repeats = true;
  Option output = outputOption("The folder to hand out.");
  output.value = "FOLDER";
  return {"student-copy",
          "Copy a lesson without its answers",
          "Writes each lesson without its worked answers and without what marks its numbers, "
          "together with its figures and data files. Predictions and reveals stay.",
          joined({{lesson, output, forceOption()}, Console::options()}),
          {"student-copy course/5-inertia.md -o handout"},
          runStudentCopy};
}

}  // namespace proxlens::cli
