#pragma once

#include <QByteArray>
#include <QString>

// KaTeX, which is JavaScript, in an interpreter that has no files and no network. All of this
// folder is for the window's thread.

namespace proxlens::ui {

// KaTeX's boxes for a formula, as its HTML. Throws InputError where the TeX is wrong, or would take
// too long.
QByteArray katexHtml(const QString& tex, bool display);

// Loading KaTeX takes a tenth of a second. The first call begins that in the background.
bool katexLoaded();

// One of its TrueType files, such as "Main-Bold". Empty where it has no such font.
QByteArray katexFont(const QString& name);

}  // namespace proxlens::ui
