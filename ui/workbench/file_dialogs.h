#pragma once

#include <QString>
#include <filesystem>

class QWidget;

// Dialogs that start in the folder last used. Each returns an empty path where it is cancelled.

namespace proxlens::ui {

std::filesystem::path askOpenPath(QWidget* parent, const QString& title, const QString& filters);
// Adds the chosen filter's suffix to a name without one, and asks before replacing a file.
std::filesystem::path askSavePath(QWidget* parent, const QString& title, const QString& filters,
                                  const QString& suggestedName);
std::filesystem::path askFolder(QWidget* parent, const QString& title);

QString picturePatterns();  // "*.png *.tif ...".
QString pictureFilters();   // "Pictures (*.png ...);;All files (*)".
QString outputFilters();    // "PNG (*.png);;TIFF (*.tif *.tiff);;...".

std::filesystem::path toPath(const QString& text);
QString fromPath(const std::filesystem::path& path);

}  // namespace proxlens::ui
