#pragma once

#include <QPainterPath>
#include <QString>

// SVG's path data, for which Qt has no public reader or writer.

namespace proxlens::ui {

// Lines and cubic curves, which are all that KaTeX draws with. It stops at any other command.
QPainterPath pathFromSvg(const QString& data);
// Rounded to whole units.
QString svgOfPath(const QPainterPath& path);

}  // namespace proxlens::ui
