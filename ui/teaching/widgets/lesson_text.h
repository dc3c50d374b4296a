#pragma once

#include <QFont>
#include <QString>

class QLabel;

namespace proxlens::ui {

// Markdown as rich text that refers to nothing outside itself: HTML shows as it was typed, a
// picture as its description, and a link as its text.
QString inertRichText(const QString& markdown, const QFont& font);

// Names the label, and wraps it so that even a long word does not widen its column.
QLabel* wrapped(QLabel* label, const char* name);

}  // namespace proxlens::ui
