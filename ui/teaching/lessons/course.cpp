#include "ui/teaching/lessons/course.h"

#include <fmt/format.h>

#include <QCryptographicHash>
#include <QDir>
#include <QDirIterator>
#include <algorithm>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "ui/theme/labels.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::ui {
namespace {

constexpr int mostLessons = 200;

// Plain files only: reading a pipe would wait for ever, and a link may lead anywhere.
QStringList lessonNames(const QDir& folder) {
  QStringList names = folder.entryList({"*.md"}, QDir::Files | QDir::NoSymLinks);
  const auto order = [](const QString& name) {
    const auto digits = std::ranges::find_if_not(name, [](QChar c) { return c.isDigit(); });
    return std::tuple(digits == name.begin(), name.left(digits - name.begin()).toDouble(),
                      name.toLower());
  };
  std::ranges::sort(names, {}, order);
  return names;
}

std::vector<CourseEntry> entriesOf(const QDir& folder, const QStringList& names, bool builtIn) {
  std::vector<CourseEntry> entries;
  for (const QString& name : names) {
    CourseEntry entry{name, folder.filePath(name), builtIn};
    try {
      entry.title = toQString(entry.read().title);
    } catch (const InputError&) {
      entry.title = "⚠ " + name;  // Opening it tells what is wrong.
    }
    entries.push_back(entry);
  }
  return entries;
}

}  // namespace

Lesson CourseEntry::read() const {
  if (!builtIn) return readLesson(toPath(path));
  QFile file(path);
  if (!file.open(QIODevice::ReadOnly)) throw InputError(file.errorString().toStdString());
  return parseLesson(file.readAll().toStdString());
}

QString CourseEntry::notebookPath() const {
  const QFileInfo file(path);
  // Two teachers may each have a lesson 1.
  const QByteArray folder =
      QCryptographicHash::hash(file.absolutePath().toUtf8(), QCryptographicHash::Sha1).toHex();
  return classworkFolder() + '/' + (builtIn ? QString("course") : QString(folder.left(12))) + '/' +
         file.completeBaseName() + ".json";
}

Notebook CourseEntry::readNotebook(const Lesson& lesson) const {
  Notebook notebook;
  if (builtIn || QFile::exists(notebookPath())) {
    notebook = Notebook::read(notebookPath());
  } else {
    QStringList others;
    QDirIterator files(classworkFolder(), {"*.json"}, QDir::Files, QDirIterator::Subdirectories);
    while (files.hasNext()) others << files.next();
    // A lesson beside this one keeps its answers to itself, however alike the two are.
    const QDir folder = QFileInfo(path).dir();
    for (const QString& name : lessonNames(folder))
      others.removeAll(CourseEntry{{}, folder.filePath(name)}.notebookPath());
    notebook = Notebook::readNearest(others, lesson);
  }
  notebook.fit(lesson);
  return notebook;
}

std::vector<CourseEntry> builtInCourse() {
  const QDir folder(":/lessons");
  return entriesOf(folder, lessonNames(folder), true);
}

std::vector<CourseEntry> courseInFolder(const std::filesystem::path& path) {
  const QDir folder(fromPath(path));
  const QStringList names = lessonNames(folder);
  if (names.isEmpty()) {
    throw InputError(fmt::format(
        "The folder {} holds no lesson. A lesson is a Markdown file whose name ends in .md.",
        quotedPath(path)));
  }
  if (names.size() > mostLessons) {
    throw InputError(fmt::format("The folder {} holds more than {} lessons. Split it.",
                                 quotedPath(path), mostLessons));
  }
  return entriesOf(folder, names, false);
}

}  // namespace proxlens::ui
