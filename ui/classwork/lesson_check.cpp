#include "ui/classwork/lesson_check.h"

#include <QDir>

#include "core/base/error.h"
#include "core/io/atomic_file.h"
#include "core/io/text_file.h"
#include "core/teaching/lesson_measure.h"
#include "ui/theme/labels.h"
#include "ui/typeset/rich_text.h"

namespace proxlens::ui {
namespace {

struct CheckText {
  Q_DECLARE_TR_FUNCTIONS(LessonCheck)
};

// Has each text of the lesson made into HTML, for what that finds on the way.
void readTexts(const Lesson& lesson, RichText& text) {
  const auto markdown = [&](const std::string& source) { text.ofMarkdown(toQString(source), {}); };
  const auto plain = [&](const std::string& source) { text.ofPlain(toQString(source)); };
  for (const std::string& prose : lesson.all<std::string>()) markdown(prose);
  for (const LessonReveal& reveal : lesson.all<LessonReveal>()) markdown(reveal.text);
  for (const LessonTask& task : lesson.all<LessonTask>()) markdown(task.text);
  for (const LessonAnswer& answer : lesson.all<LessonAnswer>()) markdown(answer.worked);
  for (const LessonButton& button : lesson.all<LessonButton>()) plain(button.label);
  for (const LessonNumber& number : lesson.all<LessonNumber>()) plain(number.label);
  for (const LessonStatement& statement : lesson.all<LessonStatement>()) {
    plain(statement.name);
    markdown(statement.text);
  }
  for (const LessonPrediction& prediction : lesson.all<LessonPrediction>()) {
    plain(prediction.question);
    for (const std::string& choice : prediction.choices) plain(choice);
  }
}

void checkRuns(const Lesson& lesson, LessonCheck& check, const std::stop_token& stop) {
  std::vector<LessonButton> buttons = lesson.all<LessonButton>();
  if (lesson.scene) buttons.insert(buttons.begin(), *lesson.scene);
  for (const LessonButton& button : buttons) {
    if (!button.picture || button.show == LessonButton::Show::landscape) continue;
    const bool dataAlone = lesson.scene && !lesson.sceneRuns && &button == buttons.data();
    try {
      if (dataAlone) loadPicture(*button.picture);
      for (int run = 0; run < std::ssize(button.runs) && !dataAlone; ++run)
        runOfButton(button, run, stop);
    } catch (const InputError& error) {
      check.faults
          << CheckText::tr("“%1”: %2").arg(toQString(button.label), toQString(error.what()));
    }
  }
}

void checkNumbers(const Lesson& lesson, LessonCheck& check, const std::stop_token& stop) {
  for (const LessonNumber& number : lesson.all<LessonNumber>()) {
    const QString label = toQString(number.label);
    if (!number.hasAnswer()) {
      check.warnings << CheckText::tr("“%1” has no answer, so it cannot be marked.").arg(label);
      continue;
    }
    try {
      std::vector<double> values;
      for (std::uint64_t seed = 1; seed <= (dependsOnSeed(lesson, number) ? 3U : 1U); ++seed)
        values.push_back(rightNumber(lesson, number, seed, stop));
      const auto [least, most] = std::ranges::minmax(values);
      if (values.size() > 1 && number.accepts(least, most) && number.accepts(most, least)) {
        check.warnings << CheckText::tr(
                              "“%1” differs between students by less than its tolerance, "
                              "so a copied number would pass.")
                              .arg(label);
      }
      check.numbers.push_back({label, values});
    } catch (const InputError& error) {
      check.faults << CheckText::tr("“%1”: %2").arg(label, toQString(error.what()));
    }
  }
}

std::optional<std::string> contentsOf(const QString& path) {
  QFile file(path);
  if (!file.open(QIODevice::ReadOnly)) return std::nullopt;
  return file.readAll().toStdString();
}

}  // namespace

QStringList faultsInTexts(const CourseEntry& entry, const Lesson& lesson) {
  RichText text{.mathAndLinks = lesson.hasMathAndLinks(), .folder = entry.folder()};
  readTexts(lesson, text);
  const QString source = toQString(decodeText(entry.bytes()));
  std::multimap<qsizetype, QString> byLine;
  for (const auto& [typed, reason] : text.faults) {
    const qsizetype at = source.indexOf(typed);
    const qsizetype line = at < 0 ? 0 : source.left(at).count('\n') + 1;
    byLine.emplace(line, (line > 0 ? CheckText::tr("Line %1: ").arg(line) : QString()) +
                             typed.simplified().left(80) + ": " + reason);
  }
  QStringList faults;
  for (const auto& fault : byLine) faults << fault.second;
  faults.removeDuplicates();
  return faults;
}

LessonCheck checkLesson(const CourseEntry& entry, const std::stop_token& stop) {
  LessonCheck check;
  try {
    const Lesson lesson = entry.read();
    check.faults = faultsInTexts(entry, lesson);
    checkRuns(lesson, check, stop);
    checkNumbers(lesson, check, stop);
  } catch (const InputError& error) {
    check.faults << toQString(error.what());
  }
  return check;
}

std::filesystem::path writeStudentsCopy(const CourseEntry& entry,
                                        const std::filesystem::path& folder, bool force) {
  const QDir from(entry.folder());
  const QDir to(folder);
  if (from.canonicalPath() == to.canonicalPath()) {
    throw InputError(
        CheckText::tr("The copy would replace the lesson itself. Choose another folder.")
            .toStdString());
  }
  const QString name = QFileInfo(entry.path).fileName();
  std::map<QString, std::string> files{{name, studentsCopy(entry.bytes(), entry.dataFolder())}};
  const auto add = [&](const QString& path) {
    const std::optional<std::string> bytes = contentsOf(path);
    if (!bytes) throw InputError(CheckText::tr("%1 cannot be read.").arg(path).toStdString());
    files[from.relativeFilePath(path)] = *bytes;
    return QString();
  };
  // Read from the copy, so that a figure of a worked answer stays behind.
  const Lesson copy = parseLesson(files[name], entry.dataFolder());
  for (const std::filesystem::path& path : copy.dataFiles) add(QFileInfo(path).filePath());
  RichText text{.mathAndLinks = copy.hasMathAndLinks(), .folder = from.path(), .figureHtml = add};
  readTexts(copy, text);

  // Lessons may share a file.
  std::erase_if(
      files, [&](const auto& file) { return contentsOf(to.filePath(file.first)) == file.second; });
  for (const auto& file : files) {
    const std::filesystem::path path = folder / file.first.toStdU16String();
    makeFolder(path.parent_path());
    checkOutput(path, force);
  }
  for (const auto& [file, bytes] : files) writeFile(folder / file.toStdU16String(), bytes, force);
  return folder / name.toStdU16String();
}

}  // namespace proxlens::ui
