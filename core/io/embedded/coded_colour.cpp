#include "core/io/embedded/coded_colour.h"

#include <cmath>

#include "core/image/light_curve.h"

namespace proxlens {
namespace {

// Reinhard's curve, which takes `peak` to 1. Both are in cd/m².
double pressedLight(double luminance, double peak) {
  constexpr double paper = 203;  // BT.2408's reference white.
  return luminance / (luminance + paper) * (1 + paper / peak);
}

// PQ and HLG are those of BT.2100, the latter on its reference display.
double lightOfTransfer(Transfer transfer, double level) {
  switch (transfer) {
    case Transfer::linear: return level;
    case Transfer::gamma22: return std::pow(level, 2.2);
    case Transfer::gamma28: return std::pow(level, 2.8);
    case Transfer::hlg: {
      const double scene = level <= 0.5
                               ? level * level / 3
                               : (std::exp((level - 0.55991073) / 0.17883277) + 0.28466892) / 12;
      return pressedLight(1e3 * std::pow(scene, 1.2), 1e3);
    }
    case Transfer::pq: {
      const double root = std::pow(level, 1 / 78.84375);
      const double ratio = std::max(root - 0.8359375, 0.0) / (18.8515625 - 18.6875 * root);
      return pressedLight(1e4 * std::pow(ratio, 1 / 0.1593017578125), 1e4);
    }
    default: return srgbToLight(level);
  }
}

}  // namespace

Primaries primariesOfCode(int code) {
  switch (code) {
    case 4: return {0.31, 0.316, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08};
    case 5: return {0.3127, 0.329, 0.64, 0.33, 0.29, 0.6, 0.15, 0.06};
    case 6:
    case 7: return {0.3127, 0.329, 0.63, 0.34, 0.31, 0.595, 0.155, 0.07};
    case 8: return {0.31, 0.316, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049};
    case 9: return {0.3127, 0.329, 0.708, 0.292, 0.17, 0.797, 0.131, 0.046};
    case 11: return {0.314, 0.351, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06};
    case 12: return {0.3127, 0.329, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06};
    case 22: return {0.3127, 0.329, 0.63, 0.34, 0.295, 0.605, 0.155, 0.077};
    default: return srgbPrimaries;
  }
}

double fromLimitedRange(double value, int bits) {
  return std::clamp((std::ldexp(value, 8 - bits) - 16) / 219, 0.0, 1.0);
}

void describeCodedColour(ImageHeader& header, const Primaries& primaries, Transfer transfer) {
  std::string& profile = header.metadata.colourProfile;
  profile.clear();
  const auto toLight = [&](double level) { return lightOfTransfer(transfer, level); };
  if ((!header.colour || areSrgb(primaries)) && toLight(0.5) == srgbToLight(0.5)) return;
  profile = makeProfile(primaries, toLight, header.colour);
  if (profile.empty()) header.metadata.uncarried.emplace_back("its curve and primaries");
  if (transfer == Transfer::pq || transfer == Transfer::hlg) {
    header.warnings.emplace_back(
        "The picture has a high dynamic range. It is shown and saved for an ordinary screen.");
  }
}

}  // namespace proxlens
