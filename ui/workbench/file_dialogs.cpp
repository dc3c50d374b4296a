#include "ui/workbench/file_dialogs.h"

#include <QCoreApplication>
#include <QFileDialog>
#include <QSettings>

#include "core/io/image_file.h"
#include "ui/theme/labels.h"

namespace proxlens::ui {
namespace {

constexpr const char* folderKey = "files/folder";

// "png" from "PNG (*.png *.apng)".
QString firstSuffix(const QString& filter) {
  return filter.section("*.", 1, 1).section(')', 0, 0).section(' ', 0, 0);
}

QString patternsOf(const FormatName& format) {
  QStringList patterns;
  for (const std::string& extension : format.extensions) patterns << '*' + toQString(extension);
  return patterns.join(' ');
}

QString lastFolder() {
  return QSettings().value(folderKey, QDir::currentPath()).toString();
}

std::filesystem::path ask(QFileDialog& dialog) {
  if (dialog.exec() != QDialog::Accepted || dialog.selectedFiles().isEmpty()) return {};
  const QString path = dialog.selectedFiles().constFirst();
  QSettings().setValue(folderKey, QFileInfo(path).absolutePath());
  return toPath(path);
}

}  // namespace

std::filesystem::path askOpenPath(QWidget* parent, const QString& title, const QString& filters) {
  QFileDialog dialog(parent, title, lastFolder(), filters);
  dialog.setFileMode(QFileDialog::ExistingFile);
  dialog.setOption(QFileDialog::HideNameFilterDetails);
  return ask(dialog);
}

std::filesystem::path askSavePath(QWidget* parent, const QString& title, const QString& filters,
                                  const QString& suggestedName) {
  QFileDialog dialog(parent, title, lastFolder(), filters);
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  for (const QString& filter : dialog.nameFilters()) {
    if (firstSuffix(filter) == QFileInfo(suggestedName).suffix()) dialog.selectNameFilter(filter);
  }
  dialog.setDefaultSuffix(firstSuffix(dialog.selectedNameFilter()));
  QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog,
                   [&](const QString& filter) { dialog.setDefaultSuffix(firstSuffix(filter)); });
  dialog.selectFile(suggestedName);
  return ask(dialog);
}

std::filesystem::path askFolder(QWidget* parent, const QString& title) {
  QFileDialog dialog(parent, title, lastFolder());
  dialog.setFileMode(QFileDialog::Directory);
  dialog.setOption(QFileDialog::ShowDirsOnly);
  return ask(dialog);
}

QString picturePatterns() {
  QStringList patterns;
  for (const FormatName& format : readableFormats()) patterns << patternsOf(format);
  return patterns.join(' ');
}

QString pictureFilters() {
  return QCoreApplication::translate("Files", "Pictures (%1);;All files (*)")
      .arg(picturePatterns());
}

QString outputFilters() {
  QStringList filters;
  for (const FormatName& format : imageFormats()) {
    filters << QStringLiteral("%1 (%2)").arg(toQString(format.name), patternsOf(format));
  }
  return filters.join(";;");
}

std::filesystem::path toPath(const QString& text) {
  return text.toStdU16String();
}

QString fromPath(const std::filesystem::path& path) {
  return QString::fromStdU16String(path.u16string());
}

}  // namespace proxlens::ui
