#include "core/image/region_sources.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/text.h"

namespace proxlens {
namespace {

constexpr Index widestFade = 24;

// CRPIXn is the pixel at which the sky coordinates are given, and LTVn is IRAF's offset from the
// detector's pixels.
void moveReferencePixel(std::vector<std::string>& cards, const Region& region) {
  constexpr std::size_t valueColumn = 10;
  for (std::string& card : cards) {
    const bool across = card.starts_with("CRPIX1") || card.starts_with("LTV1 ");
    const bool down = card.starts_with("CRPIX2") || card.starts_with("LTV2 ");
    if ((!across && !down) || card.size() <= valueColumn) continue;
    std::string value = card.substr(valueColumn, card.find('/') - valueColumn);
    std::ranges::replace(value, 'D', 'E');
    if (const auto pixel = parseNumber(trimmed(value))) {
      card = fmt::format("{}{:>20.8f}", card.substr(0, valueColumn),
                         *pixel - (across ? region.x : region.y));
    }
  }
}

std::vector<double> fadeAlong(Index begin, Index length, Index extent, Index width) {
  const auto step = [&](Index depth) {
    const double share = std::min((depth + 1.0) / (width + 1), 1.0);
    return share * share * (3 - 2 * share);
  };
  std::vector<double> weights(extent);
  for (Index i = 0; i < length; ++i) {
    weights[begin + i] =
        (begin > 0 ? step(i) : 1) * (begin + length < extent ? step(length - 1 - i) : 1);
  }
  return weights;
}

}  // namespace

void moveOrigin(Metadata& metadata, const Region& region) {
  moveReferencePixel(metadata.fitsCards, region);
  if (metadata.fitsTables.empty() || (region.x == 0 && region.y == 0)) return;
  metadata.fitsTables.clear();
  metadata.uncarried.emplace_back("the coordinate tables of the whole frame");
}

CroppedSource::CroppedSource(ImageSource& whole, const Region& region)
    : whole_(whole), region_(region) {
  header_ = whole.header();
  header_.shape.width = region.width;
  header_.shape.height = region.height;
  moveOrigin(header_.metadata, region);
}

void CroppedSource::readPlanes(const Region& region, Index timePoint,
                               std::span<double* const> planes) {
  Region moved = region;
  moved.x += region_.x;
  moved.y += region_.y;
  whole_.readPlanes(moved, timePoint, planes);
}

Image cropped(const Image& image, const Region& region) {
  MemorySource whole(image);
  CroppedSource part(whole, region);
  return part.read(part.header().frame(), 0, image.timePoints);
}

Fade::Fade(const Region& region, const Shape& frame, bool soft) : region_(region) {
  const Index width = soft ? std::min(std::min(region.width, region.height) / 8, widestFade) : 0;
  across_ = fadeAlong(region.x, region.width, frame.width, width);
  down_ = fadeAlong(region.y, region.height, frame.height, width);
}

double Fade::blend(double under, double patch, Index x, Index y) const {
  const double share = (*this)(x, y);
  if (share == 0) return under;
  return share == 1 || !std::isfinite(under) ? patch : std::lerp(under, patch, share);
}

PatchedSource::PatchedSource(ImageSource& whole, ImageSource& patch, Fade fade)
    : whole_(whole), patch_(patch), fade_(std::move(fade)) {
  header_ = whole.header();
  header_.metadata.provenance = patch.header().metadata.provenance;
}

void PatchedSource::readPlanes(const Region& region, Index timePoint,
                               std::span<double* const> planes) {
  whole_.readPlanes(region, timePoint, planes);
  const Region& place = fade_.region();
  const Index left = std::max(region.x, place.x);
  const Index top = std::max(region.y, place.y);
  const Index width = std::min(region.x + region.width, place.x + place.width) - left;
  const Index height = std::min(region.y + region.height, place.y + place.height) - top;
  if (width <= 0 || height <= 0) return;
  const Image patch = patch_.read(
      {left - place.x, top - place.y, region.z, width, height, region.depth}, timePoint);
  for (Index channel = 0; channel < header_.shape.channels; ++channel) {
    if (planes[channel] == nullptr) continue;
    for (Index z = 0; z < region.depth; ++z) {
      for (Index y = 0; y < height; ++y) {
        double* row = planes[channel] + (z * region.height + top - region.y + y) * region.width +
                      left - region.x;
        const double* over = patch.pixels.row(y, z, channel);
        for (Index x = 0; x < width; ++x) row[x] = fade_.blend(row[x], over[x], left + x, top + y);
      }
    }
  }
}

}  // namespace proxlens
