#include "ui/teaching/landscape/contours.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace proxlens::ui {
namespace {

constexpr int bands = 15;

std::vector<double> levelsOf(const Array<double>& samples) {
  std::vector<double> sorted(samples.begin(), samples.end());
  std::erase_if(sorted, [](double value) { return !std::isfinite(value); });
  std::ranges::sort(sorted);
  std::vector<double> levels;
  for (std::size_t band = 1; band < bands && !sorted.empty(); ++band) {
    levels.push_back(sorted[sorted.size() * band * band / (std::size_t{bands} * bands)]);
  }
  return levels;
}

QRgb mix(QRgb from, QRgb to, double share) {
  const auto channel = [share](int a, int b) { return a + static_cast<int>((b - a) * share); };
  return qRgb(channel(qRed(from), qRed(to)), channel(qGreen(from), qGreen(to)),
              channel(qBlue(from), qBlue(to)));
}

}  // namespace

QImage drawContours(const Array<double>& samples, QSize size, const ContourColours& colours,
                    double lineWidth) {
  const std::vector<double> levels = levelsOf(samples);
  std::vector<QRgb> fills(bands);
  for (int band = 0; band < bands; ++band) {
    fills[band] = mix(colours.lowest.rgb(), colours.highest.rgb(), std::sqrt(band / (bands - 1.0)));
  }
  const QRgb ink = colours.line.rgb();
  const double cellsPerColumn = static_cast<double>(samples.shape().width - 1) / size.width();
  const double cellsPerRow = static_cast<double>(samples.shape().height - 1) / size.height();

  QImage image(size, QImage::Format_RGB32);
  for (int y = 0; y < size.height(); ++y) {
    auto* pixels = reinterpret_cast<QRgb*>(image.scanLine(y));
    const double row = (y + 0.5) * cellsPerRow;
    const double* above = samples.row(static_cast<Index>(row));
    const double* below = samples.row(static_cast<Index>(row) + 1);
    const double down = row - static_cast<Index>(row);
    for (int x = 0; x < size.width(); ++x) {
      const double column = (x + 0.5) * cellsPerColumn;
      const auto cell = static_cast<Index>(column);
      const double across = column - cell;
      const double topSlope = above[cell + 1] - above[cell];
      const double bottomSlope = below[cell + 1] - below[cell];
      const double top = above[cell] + across * topSlope;
      const double bottom = below[cell] + across * bottomSlope;
      const double value = top + down * (bottom - top);
      const double slopeX = (topSlope + down * (bottomSlope - topSlope)) * cellsPerColumn;
      const double slopeY = (bottom - top) * cellsPerRow;

      // A typed function may have no value here.
      if (!std::isfinite(value)) {
        pixels[x] = ink;
        continue;
      }
      const auto next = std::ranges::upper_bound(levels, value);
      double nearest = next == levels.end() ? HUGE_VAL : *next - value;
      if (next != levels.begin()) nearest = std::min(nearest, value - next[-1]);
      // |F − level| / |∇F| is the distance to the line in pixels, which smooths its edge.
      const double cover =
          lineWidth / 2 + 0.5 - nearest / std::sqrt(slopeX * slopeX + slopeY * slopeY);
      const QRgb fill = fills[next - levels.begin()];
      pixels[x] = cover > 0 ? mix(fill, ink, std::min(cover, 1.0)) : fill;
    }
  }
  return image;
}

}  // namespace proxlens::ui
