#pragma once

#include <QImage>
#include <QString>

namespace proxlens::ui {

// A lesson's PNG, JPEG or SVG file, on white. Its device-independent size is the one to show it at.
// It is cached until the file changes. Throws InputError.
QImage loadFigure(const QString& path);

// The same from a file's bytes.
QImage decodeFigure(const QByteArray& bytes);

}  // namespace proxlens::ui
