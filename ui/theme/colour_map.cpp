#include "ui/theme/colour_map.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace proxlens::ui {

// Viridis and inferno follow the maps of van der Walt and Smith (CC0) through nine points.
QRgb mapColour(ColourMap map, double fraction) {
  static constexpr QRgb grey[] = {0x000000, 0xffffff};
  static constexpr QRgb inverted[] = {0xffffff, 0x000000};
  static constexpr QRgb viridis[] = {0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c,
                                     0x28ae80, 0x5ec962, 0xaddc30, 0xfde725};
  static constexpr QRgb inferno[] = {0x000004, 0x210c4a, 0x57106e, 0x8a226a, 0xbc3754,
                                     0xe45a31, 0xf98e09, 0xf9cb35, 0xfcffa4};
  static constexpr QRgb diverging[] = {0x0b3d78, 0x4d9bd0, 0xf5f5f5, 0xe8864a, 0x7f2704};
  const std::span<const QRgb> maps[] = {grey, inverted, viridis, inferno, diverging};
  const std::span<const QRgb> stops = maps[static_cast<int>(map)];
  const double place = std::fmin(std::fmax(fraction, 0), 1) * static_cast<double>(stops.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  const auto mix = [&](int (*part)(QRgb)) {
    return qRound(std::lerp(part(stops[below]), part(stops[below + 1]), place - below));
  };
  return qRgb(mix(qRed), mix(qGreen), mix(qBlue));
}

}  // namespace proxlens::ui
