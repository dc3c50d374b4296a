#include "core/image/selection.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"

namespace proxlens {
namespace {

constexpr std::array<std::string_view, 3> markNames{"subject", "restore", "leave"};
constexpr Index farthestMark = 1'000'000'000;

SelectionMark parseMark(std::string_view text, std::size_t number) {
  const std::size_t colon = std::min(text.find(':'), text.size());
  const auto* const name = std::ranges::find(markNames, lowerCase(text.substr(0, colon)));
  const std::vector<Index> numbers =
      parseWholeNumbers(text.substr(std::min(colon + 1, text.size())));
  SelectionMark mark{static_cast<SelectionMark::Kind>(name - markNames.begin())};
  const bool point = mark.kind == SelectionMark::Kind::subject;
  const bool counted = point ? numbers.size() == 2
                             : numbers.size() >= 3 && numbers.size() % 2 == 1 && numbers[0] > 0;
  const auto far = [](Index value) { return value > farthestMark || value < -farthestMark; };
  if (name == markNames.end() || !counted || std::ranges::any_of(numbers, far)) {
    throw InputError(fmt::format(
        "Mark {} of the selection must be subject:X,Y, or restore: or leave: with a radius and "
        "then "
        "pairs of X and Y, all whole numbers, as in subject:120,80/leave:8,10,40,60,45.",
        number));
  }
  if (!point) mark.stroke.radius = numbers[0];
  for (std::size_t i = point ? 0 : 1; i < numbers.size(); i += 2)
    mark.stroke.points.push_back({numbers[i], numbers[i + 1]});
  return mark;
}

}  // namespace

Selection parseSelection(std::string_view text) {
  Selection selection;
  if (lowerCase(text) == "all") return selection;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find('/', begin), text.size());
    selection.push_back(parseMark(text.substr(begin, end - begin), selection.size() + 1));
    begin = end + 1;
  }
  return selection;
}

std::string toString(const Selection& selection) {
  std::vector<std::string> marks;
  for (const auto& [kind, stroke] : selection) {
    std::vector<Index> numbers;
    if (kind != SelectionMark::Kind::subject) numbers.push_back(stroke.radius);
    for (const auto [x, y] : stroke.points) numbers.insert(numbers.end(), {x, y});
    marks.push_back(
        fmt::format("{}:{}", markNames[static_cast<std::size_t>(kind)], fmt::join(numbers, ",")));
  }
  return marks.empty() ? "all" : fmt::format("{}", fmt::join(marks, "/"));
}

}  // namespace proxlens
