#include "core/estimate/flaws/seeing.h"

#include <fmt/format.h>

#include <complex>

#include "core/estimate/flaws/flaw_kind.h"
#include "core/estimate/psf/full_width.h"

namespace proxlens {
namespace {

// The distance between the centres of red and blue, as dispersion in the air makes it.
double colourShiftOf(const Array<double>& kernels) {
  const Shape& shape = kernels.shape();
  std::array<std::complex<double>, 3> centres;
  for (Index colour = 0; colour < 3; ++colour) {
    // Squares weigh the core, where noise counts least.
    double total = 0;
    for (Index i = 0; i < shape.voxels(); ++i) {
      const double weight = std::pow(kernels.row(0, 0, colour)[i], 2);
      const Index x = i % shape.width, y = i / shape.width % shape.height;
      centres[colour] += weight * std::complex<double>(x, y);
      total += weight;
    }
    centres[colour] /= total;
  }
  return std::abs(centres[0] - centres[2]);
}

}  // namespace

std::optional<std::string> colourSeeing(const Array<double>& kernels, bool demanded) {
  const std::array widths{fullWidthOf(kernels, 0), fullWidthOf(kernels, 1),
                          fullWidthOf(kernels, 2)};
  const double shift = colourShiftOf(kernels);
  const bool differ = std::ranges::max(widths) > 1.06 * std::ranges::min(widths) || shift > 0.2;
  if (!differ && !demanded) return std::nullopt;
  return fmt::format(
      "The stars are {:.1f}, {:.1f} and {:.1f} pixels wide in red, green and blue, and lie {:.1f} "
      "apart.",
      widths[0], widths[1], widths[2], shift);
}

const FlawKind seeingByColour{.key = "seeing",
                              .label = "A PSF for each colour",
                              .help = "Red, green and blue each get their own PSF from the stars.",
                              .remedy = "Each colour got its own PSF.",
                              .stage = FlawKind::Stage::estimate};

}  // namespace proxlens
