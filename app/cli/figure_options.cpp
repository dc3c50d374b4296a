#include "app/cli/figure_options.h"

#include <fmt/format.h>

#include <QFontInfo>
#include <QStringList>
#include <algorithm>

#include "core/base/messages.h"

namespace proxlens::cli {

std::vector<Option> figureOptions() {
  return {{"format",
           "FORMATS",
           "Of the plots: png (the default), pdf or svg, or several with commas between.",
           {"png", "pdf", "svg"}},
          {"size", "WxH", "The size of a plot in print, as in 8.5x6cm, 85x60mm or 3.4x2.4in."},
          {"font", "FONT", "The family of its type, its size in points, or both, as in Times,9."}};
}

FigureOptions figureOptionsFrom(const Arguments& arguments) {
  FigureOptions options;
  for (const QString& word : QString::fromStdString(arguments.text("format", "png")).split(',')) {
    const ui::FigureFormat format = ui::parseFigureFormat(word.toStdString());
    if (std::ranges::count(options.formats, format) == 0) options.formats.push_back(format);
  }
  if (arguments.has("size")) options.style.inches = ui::parseFigureSize(arguments.text("size"));
  if (arguments.has("font")) ui::setFigureFont(options.style, arguments.text("font"));
  return options;
}

std::vector<std::string> fontWarnings(const ui::FigureStyle& style) {
  const QString found = QFontInfo(QFont(style.family)).family();
  if (style.family.isEmpty() || found.contains(style.family, Qt::CaseInsensitive)) return {};
  return {fmt::format("The font {} is not installed, so the plots have {}.",
                      quotedName(style.family.toStdString()), found.toStdString())};
}

}  // namespace proxlens::cli
