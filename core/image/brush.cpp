#include "core/image/brush.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"

namespace proxlens {
namespace {

constexpr std::string_view prefix = "brush:";

void paint(Stroke::Point from, Stroke::Point to, Index radius, const Region& region,
           double* plane) {
  const Index left = std::max(std::min(from.x, to.x) - radius, region.x);
  const Index top = std::max(std::min(from.y, to.y) - radius, region.y);
  const Index right = std::min(std::max(from.x, to.x) + radius + 1, region.x + region.width);
  const Index bottom = std::min(std::max(from.y, to.y) + radius + 1, region.y + region.height);
  const double across = to.x - from.x;
  const double down = to.y - from.y;
  const double squaredLength = std::max(across * across + down * down, 1.0);
  for (Index y = top; y < bottom; ++y) {
    for (Index x = left; x < right; ++x) {
      const double along =
          std::clamp(((x - from.x) * across + (y - from.y) * down) / squaredLength, 0.0, 1.0);
      if (std::hypot(x - from.x - along * across, y - from.y - along * down) <= radius) {
        plane[(y - region.y) * region.width + x - region.x] = 1;
      }
    }
  }
}

}  // namespace

bool isPainted(std::string_view mask) {
  return mask.starts_with(prefix);
}

std::vector<Stroke> parseStrokes(std::string_view mask) {
  std::vector<Stroke> strokes;
  for (std::size_t begin = prefix.size(); isPainted(mask) && begin <= mask.size();) {
    const std::size_t end = std::min(mask.find('/', begin), mask.size());
    const std::vector<Index> numbers = parseWholeNumbers(mask.substr(begin, end - begin));
    if (numbers.size() < 3 || numbers.size() % 2 == 0 || numbers[0] < 1) {
      throw InputError(fmt::format(
          "Stroke {} of the painted mask must be whole numbers: a radius of at least 1 and then "
          "pairs of X and Y, as in brush:8,120,40,160,45.",
          strokes.size() + 1));
    }
    Stroke& stroke = strokes.emplace_back(Stroke{.radius = numbers[0]});
    for (std::size_t i = 1; i < numbers.size(); i += 2) {
      stroke.points.push_back({numbers[i], numbers[i + 1]});
    }
    begin = end + 1;
  }
  return strokes;
}

std::string toString(const std::vector<Stroke>& strokes) {
  std::string text;
  for (const Stroke& stroke : strokes) {
    text += fmt::format("{}{}", text.empty() ? prefix : "/", stroke.radius);
    for (const auto [x, y] : stroke.points) text += fmt::format(",{},{}", x, y);
  }
  return text;
}

StrokeSource::StrokeSource(std::vector<Stroke> strokes, const Shape& frame)
    : strokes_(std::move(strokes)) {
  header_.shape = {frame.width, frame.height};
}

void StrokeSource::readPlanes(const Region& region, Index, std::span<double* const> planes) {
  if (planes[0] == nullptr) return;
  std::fill_n(planes[0], region.width * region.height, 0);
  for (const auto& [radius, points] : strokes_) {
    for (std::size_t i = 0; i < points.size(); ++i) {
      paint(points[i > 0 ? i - 1 : 0], points[i], radius, region, planes[0]);
    }
  }
}

}  // namespace proxlens
