#include "core/psf/width_limit.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/base/error.h"
#include "core/psf/catalogue.h"

namespace proxlens {
namespace {

constexpr Index mostTimesThePicture = 4;
// Any picture takes a blur this wide, which is quick to solve and more than a slider reaches.
constexpr Index ordinaryWidth = 128;
// No formula is too wide for such a picture, and a job that has only read a header knows no more
// than that the side is at least this.
constexpr Index ampleSide = 1024;

// How many columns, rows or slices, whichever is most, hold a value of at least half the peak.
Index widthAtHalfPeak(const Array<double>& psf) {
  const Shape& shape = psf.shape();
  const double half = std::ranges::max(psf) / 2;
  std::array bright{std::vector<bool>(shape.width), std::vector<bool>(shape.height),
                    std::vector<bool>(shape.depth)};
  for (Index line = 0; line < shape.size() / shape.width; ++line) {
    for (Index x = 0; x < shape.width; ++x) {
      if (psf[line * shape.width + x] < half) continue;
      bright[0][x] = true;
      bright[1][line % shape.height] = true;
      bright[2][line / shape.height % shape.depth] = true;
    }
  }
  Index width = 0;
  for (const auto& axis : bright) width = std::max<Index>(width, std::ranges::count(axis, true));
  return width;
}

}  // namespace

void requireRestorableWidth(double width, const Shape& picture) {
  const Index side = std::max({picture.width, picture.height, picture.depth});
  const Index limit = std::max(mostTimesThePicture * side, ordinaryWidth);
  if (width <= limit || side >= ampleSide) return;
  throw InputError(fmt::format(
      "The PSF is far larger than the picture: its blur is {:g} pixels across, and the limit is {} "
      "for a picture whose longest side is {}. Check the PSF and its units, or use more of the "
      "picture.",
      width, limit, side));
}

void requireRestorableWidth(const Array<double>& psf, const Shape& picture) {
  requireRestorableWidth(static_cast<double>(widthAtHalfPeak(psf)), picture);
}

bool isTooIdeal(const Choice& psf) {
  constexpr double harmlessExtent = 18;
  const auto extent = kindOf(psf).idealExtent;
  return extent != nullptr && extent(psf) > harmlessExtent;
}

}  // namespace proxlens
