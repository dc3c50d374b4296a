#include "ui/plots/figure_chart.h"

#include "core/base/text.h"
#include "ui/plots/method_colours.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {

Chart chartOf(const Figure& figure) {
  Chart chart{.x = {QString::fromStdString(figure.xLabel)},
              .y = {QString::fromStdString(figure.yLabel), figure.logarithmicY},
              .legend = true};
  std::vector<std::string> names;
  names.reserve(figure.series.size());
  for (const Series& series : figure.series) names.push_back(lowerCase(series.name));
  const std::vector<int> colours = methodColours(names);
  for (const Series& series : figure.series) {
    Curve curve{QString::fromStdString(series.name), theme().series(colours[chart.curves.size()]),
                series.x, series.y};
    if (series.style != Series::Style::line) {
      const bool points = series.style == Series::Style::points;
      curve.style = points ? Curve::Style::points : Curve::Style::dashed;
      curve.colour = points ? theme().colours().text : theme().colours().muted;
    }
    chart.curves.push_back(std::move(curve));
  }
  return chart;
}

FigureRenderer figureRenderer(const FigureStyle& style, const std::vector<FigureFormat>& formats) {
  return [=](const Figure& figure) {
    std::map<std::string, std::string> files;
    for (const FigureFormat format : formats)
      files[suffixOf(format)] = figureBytes(chartOf(figure), style, format);
    return files;
  };
}

}  // namespace proxlens::ui
