#pragma once

#include <QFont>
#include <QString>

namespace proxlens::ui {

// Markdown as rich text that refers to nothing outside itself: HTML shows as it was typed, a
// picture as its description, and a link as its text.
QString inertRichText(const QString& markdown, const QFont& font);

}  // namespace proxlens::ui
