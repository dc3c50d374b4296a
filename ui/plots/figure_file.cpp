#include "ui/plots/figure_file.h"

#include <fmt/format.h>
#include <qcustomplot.h>

#include <QBuffer>
#include <QPdfWriter>
#include <QRegularExpression>
#include <QSvgGenerator>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/parameters/parameter.h"
#include "ui/plots/chart_axes.h"
#include "ui/plots/chart_drawing.h"
#include "ui/plots/png.h"
#include "ui/theme/labels.h"
#include "ui/theme/theme.h"

namespace proxlens::ui {
namespace {

const std::vector<std::string> figureFormatNames{"png", "pdf", "svg"};

void setRange(Axis& axis, const AxisRange& range) {
  if (!range) return;
  if (!showable(range->first, axis) || !showable(range->second, axis)) {
    throw InputError(fmt::format("The axis '{}' cannot run from {:g} to {:g}{}.",
                                 axis.label.toStdString(), range->first, range->second,
                                 axis.logarithmic ? ": it is logarithmic" : ""));
  }
  axis.range = range;
}

// A chart that is laid out at its true size, and keeps the look of print while it lives.
class PrintedChart {
 public:
  PrintedChart(Chart chart, const FigureStyle& style) {
    std::array<QColor, Theme::seriesColours> onScreen;
    for (int i = 0; i < Theme::seriesColours; ++i) onScreen[i] = theme().series(i);
    const Theme::Colours colours = theme().colours();
    paper_.emplace();
    const auto forPrint = [&](QColor& colour) {
      const auto index = std::ranges::find(onScreen, colour) - onScreen.begin();
      if (index < Theme::seriesColours) {
        colour = theme().series(static_cast<int>(index));
      } else if (colour == colours.text || colour == colours.muted) {
        colour = theme().colours().text;
      }
    };
    for (Curve& curve : chart.curves) {
      forPrint(curve.colour);
      curve.listed = true;
      if (style.names.contains(curve.name)) curve.name = style.names.at(curve.name);
    }
    for (Marker& marker : chart.markers) forPrint(marker.colour);
    setRange(chart.x, style.x);
    setRange(chart.y, style.y);
    chart.legend = true;  // On paper there is no list of runs to tell the curves.
    chart.font = style.family.isEmpty() ? QApplication::font() : QFont(style.family);
    chart.font->setPointSizeF(style.points);
    size_ = (style.inches * resolution()).toSize();
    plot_.setViewport(QRect({}, size_));
    drawChart(plot_, chart, size_, {});
  }

  int resolution() const { return plot_.logicalDpiY(); }
  QSize size() const { return size_; }

  // The device has the same resolution.
  void paintOn(QPaintDevice& device, double scale = 1) {
    QCPPainter painter(&device);
    painter.setMode(QCPPainter::pmVectorized);
    painter.setMode(QCPPainter::pmNonCosmetic);
    painter.scale(scale, scale);
    plot_.toPainter(&painter, size_.width(), size_.height());
  }

 private:
  std::optional<Theme::OnPaper> paper_;
  QCustomPlot plot_;
  QSize size_;
};

}  // namespace

FigureFormat parseFigureFormat(std::string_view text) {
  const Parameter format{
      .key = "format", .kind = Parameter::Kind::word, .words = figureFormatNames};
  const std::string word = format.checked(text.substr(text.starts_with('.') ? 1 : 0), "");
  return static_cast<FigureFormat>(std::ranges::find(figureFormatNames, word) -
                                   figureFormatNames.begin());
}

QSizeF parseFigureSize(std::string_view text) {
  static const QRegularExpression form(R"(^([\d.]+) *(?:cm|mm|in)? *[x×] *([\d.]+) *(cm|mm|in)$)");
  const QRegularExpressionMatch match = form.match(toQString(lowerCase(trimmed(text))));
  const double perInch = match.captured(3) == "cm" ? 2.54 : match.captured(3) == "mm" ? 25.4 : 1;
  const QSizeF inches =
      QSizeF(match.captured(1).toDouble(), match.captured(2).toDouble()) / perInch;
  if (std::min(inches.width(), inches.height()) < 3 / 2.54 ||
      std::max(inches.width(), inches.height()) > 100 / 2.54) {
    throw InputError(fmt::format(
        "The size must be like 8.5x6cm, 85x60mm or 3.4x2.4in, from 3 to 100 cm a side, not '{}'.",
        text));
  }
  return inches;
}

void setFigureFont(FigureStyle& style, std::string_view text) {
  const std::size_t comma = text.rfind(',');
  const std::string_view last = trimmed(text.substr(comma == text.npos ? 0 : comma + 1));
  const bool sized = comma != text.npos || parseNumber(last);
  if (sized) {
    const Parameter size{.key = "The font's size", .minimum = 4, .maximum = 72};
    style.points = *parseNumber(size.checked(last, ""));
  }
  if (sized && comma == text.npos) return;
  style.family = toQString(trimmed(text.substr(0, comma)));
  // Qt writes the name into an SVG as it is.
  if (style.family.contains(QRegularExpression("[<>&\"]")))
    throw InputError(fmt::format("'{}' is not the name of a font.", text));
}

AxisRange parseAxisRange(std::string_view text) {
  if (trimmed(text).empty()) return std::nullopt;
  const std::size_t colon = text.find(':');
  const auto low = parseNumber(trimmed(text.substr(0, colon)));
  const auto high =
      colon != text.npos ? parseNumber(trimmed(text.substr(colon + 1))) : std::nullopt;
  if (!low || !high || !(*low < *high))
    throw InputError(fmt::format("A range must be LOW:HIGH, as in 1e-8:1, not '{}'.", text));
  return std::pair{*low, *high};
}

std::string suffixOf(FigureFormat format) {
  return '.' + figureFormatNames[static_cast<std::size_t>(format)];
}

QImage figureImage(const Chart& chart, const FigureStyle& style) {
  PrintedChart printed(chart, style);
  // A small figure gets as many pixels as one of the usual size.
  const double perInch =
      std::max(192.0, 1440 / std::max(style.inches.width(), style.inches.height()));
  QImage image((style.inches * perInch).toSize(), QImage::Format_RGB32);
  const auto setResolution = [&](double dots) {
    image.setDotsPerMeterX(qRound(dots / 0.0254));
    image.setDotsPerMeterY(qRound(dots / 0.0254));
  };
  image.fill(Qt::white);
  setResolution(printed.resolution());
  printed.paintOn(image, perInch / printed.resolution());
  setResolution(perInch);
  return image;
}

std::string figureBytes(const Chart& chart, const FigureStyle& style, FigureFormat format) {
  if (format == FigureFormat::png) return pngBytes(figureImage(chart, style));
  PrintedChart printed(chart, style);
  QBuffer buffer;
  buffer.open(QIODevice::WriteOnly);
  if (format == FigureFormat::pdf) {
    QPdfWriter writer(&buffer);
    writer.setResolution(printed.resolution());
    writer.setPageSize(QPageSize(style.inches, QPageSize::Inch, {}, QPageSize::ExactMatch));
    writer.setPageMargins({});
    printed.paintOn(writer);
  } else {
    QSvgGenerator generator;
    generator.setOutputDevice(&buffer);
    generator.setResolution(printed.resolution());
    generator.setSize(printed.size());
    generator.setViewBox(QRect({}, printed.size()));
    generator.setTitle(QStringLiteral("ProxLens"));
    printed.paintOn(generator);
  }
  return buffer.data().toStdString();
}

}  // namespace proxlens::ui
