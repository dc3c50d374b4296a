#include "ui/teaching/lessons/run_shelf.h"

#include <QCryptographicHash>
#include <QDir>

#include "core/base/error.h"
#include "core/io/atomic_file.h"
#include "core/recipe/recipe_options.h"
#include "ui/classwork/notebook.h"
#include "ui/project/project.h"
#include "ui/theme/labels.h"
#include "ui/workbench/file_dialogs.h"

namespace proxlens::ui {
namespace {

// "camera-2-all-*.proxlens". Two windows may each shelve the same picture, so the star is a count.
QString shelfPattern(const LessonPicture& picture) {
  const QByteArray file =
      QCryptographicHash::hash(fromPath(picture.file).toUtf8(), QCryptographicHash::Sha1);
  return QStringLiteral("%1-%2-%3-*.%4")
      .arg(picture.file.empty() ? toQString(picture.sample) : QString(file.toHex().left(12)))
      .arg(picture.shrink)
      .arg(picture.crop ? toQString(toString(*picture.crop)) : "all", projectSuffix);
}

QFileInfoList shelvedFiles(const LessonPicture& picture) {
  QFileInfoList files =
      QDir(classworkFolder()).entryInfoList({shelfPattern(picture)}, QDir::Files, QDir::Time);
  files.removeIf([](const QFileInfo& file) { return ShelfLoan::isOut(file.filePath()); });
  return files;
}

}  // namespace

ShelfLoan::ShelfLoan(const QString& path) : path_(path), lock_(path + ".lock") {
  lock_.setStaleLockTime(0);
  lock_.tryLock();
}

ShelfLoan::~ShelfLoan() {
  QFile::remove(path_);
}

bool ShelfLoan::isOut(const QString& path) {
  QLockFile lock(path + ".lock");
  lock.setStaleLockTime(0);
  return !lock.tryLock() && lock.error() == QLockFile::LockFailedError;
}

void shelve(const LessonPicture& picture, const Project& project) {
  const QDir folder(classworkFolder());
  const auto name = [&](int count) {
    return shelfPattern(picture).replace('*', QString::number(count));
  };
  int count = 1;
  while (folder.exists(name(count))) ++count;
  makeFolder(toPath(folder.path()));
  writeProject(toPath(folder.filePath(name(count))), selfContained(project));
}

std::optional<Unshelved> unshelve(const LessonPicture& picture) {
  const QFileInfoList files = shelvedFiles(picture);
  if (files.isEmpty()) return std::nullopt;
  const QString path = files[0].filePath();
  try {
    Project project = readProject(toPath(path));
    return Unshelved{std::move(project), std::make_unique<ShelfLoan>(path)};
  } catch (const InputError& error) {
    throw InputError(Notebook::tr("Your earlier runs on this picture cannot be brought back. %1 "
                                  "The file is kept as %2.")
                         .arg(toQString(error.what()), setAside(path))
                         .toStdString());
  }
}

std::vector<Run> shelvedRuns(const LessonPicture& picture) {
  std::vector<Run> runs;
  for (const QFileInfo& file : shelvedFiles(picture)) {
    Project project = readProject(toPath(file.filePath()));
    std::ranges::move(project.runs, std::back_inserter(runs));
  }
  return runs;
}

}  // namespace proxlens::ui
