#include "ui/classwork/course.h"

#include <fmt/format.h>

#include <QCryptographicHash>
#include <QDir>
#include <QDirIterator>
#include <algorithm>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "ui/theme/labels.h"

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

CourseEntry entryAt(const QString& path, bool builtIn) {
  CourseEntry entry{{}, path, builtIn};
  try {
    const Lesson lesson = entry.read();
    entry.title = toQString(lesson.title);
    entry.week = lesson.week;
    entry.topic = toQString(lesson.topic);
  } catch (const InputError&) {
    entry.title = "⚠ " + QFileInfo(path).fileName();  // Opening it tells what is wrong.
  }
  return entry;
}

std::vector<CourseEntry> entriesOf(const QDir& folder, const QStringList& names, bool builtIn) {
  std::vector<CourseEntry> entries;
  for (const QString& name : names) entries.push_back(entryAt(folder.filePath(name), builtIn));
  return entries;
}

}  // namespace

QString CourseEntry::name() const {
  return QFileInfo(path).completeBaseName();
}

QString CourseEntry::folder() const {
  return QFileInfo(path).absolutePath();
}

std::filesystem::path CourseEntry::dataFolder() const {
  return builtIn ? std::u16string() : folder().toStdU16String();
}

std::string CourseEntry::bytes() const {
  if (!builtIn) return readLessonBytes(path.toStdU16String());
  QFile file(path);
  if (!file.open(QIODevice::ReadOnly)) throw InputError(file.errorString().toStdString());
  return file.readAll().toStdString();
}

Lesson CourseEntry::read() const {
  return parseLesson(bytes(), dataFolder());
}

QString CourseEntry::notebookPath() const {
  const QFileInfo file(path);
  // Two teachers may each have a lesson 1.
  const QByteArray folder =
      QCryptographicHash::hash(file.absolutePath().toUtf8(), QCryptographicHash::Sha1).toHex();
  return classworkFolder() + '/' + (builtIn ? QString("course") : QString(folder.left(12))) + '/' +
         file.completeBaseName() + ".json";
}

QString CourseEntry::storedNotebookPath() const {
  QString own = notebookPath();
  if (!builtIn || QFile::exists(own)) return own;
  const QString subject = name().section('-', 1);
  for (const QFileInfo& file :
       QFileInfo(own).dir().entryInfoList({"*.json"}, QDir::Files, QDir::Time)) {
    if (file.completeBaseName().section('-', 1) == subject) return file.filePath();
  }
  return own;
}

Notebook CourseEntry::readNotebook(const Lesson& lesson) const {
  Notebook notebook;
  if (builtIn || QFile::exists(notebookPath())) {
    notebook = Notebook::read(storedNotebookPath());
  } else {
    QStringList others;
    QDirIterator files(classworkFolder(), {"*.json"}, QDir::Files, QDirIterator::Subdirectories);
    while (files.hasNext()) others << files.next();
    // A lesson beside this one keeps its answers to itself, however alike the two are.
    const QDir beside(folder());
    for (const QString& name : lessonNames(beside))
      others.removeAll(CourseEntry{{}, beside.filePath(name)}.notebookPath());
    notebook = Notebook::readNearest(others, lesson);
  }
  notebook.fit(lesson);
  return notebook;
}

CourseEntry lessonInFile(const std::filesystem::path& path) {
  return entryAt(QFileInfo(path).filePath(), false);
}

std::vector<CourseEntry> builtInCourse() {
  const QDir folder(":/lessons");
  return entriesOf(folder, lessonNames(folder), true);
}

std::vector<CourseEntry> courseInFolder(const std::filesystem::path& path) {
  const QDir folder(path);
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
