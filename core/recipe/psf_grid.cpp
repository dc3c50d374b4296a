#include "core/recipe/psf_grid.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"

namespace proxlens {

std::optional<Shape> nodesOf(std::string_view grid) {
  std::string list = lowerCase(grid);
  constexpr std::string_view times = "×";
  for (auto at = list.find(times); at != list.npos; at = list.find(times))
    list.replace(at, times.size(), ",");
  std::ranges::replace(list, 'x', ',');
  const std::vector<Index> counts = parseWholeNumbers(list);
  if (counts.size() < 2 || counts.size() > 3) return std::nullopt;
  return Shape{counts[0], counts[1], counts.size() > 2 ? counts[2] : 1};
}

std::string gridText(const Shape& nodes) {
  return fmt::format("{}x{}", nodes.width, nodes.height) +
         (nodes.depth > 1 ? fmt::format("x{}", nodes.depth) : "");
}

std::string checkedGrid(std::string_view text) {
  std::string word = lowerCase(trimmed(text));
  if (word.empty() || word == "auto") return word;
  const std::optional<Shape> nodes = nodesOf(word);
  if (!nodes || std::min({nodes->width, nodes->height, nodes->depth}) < 1) {
    throw InputError(
        fmt::format("psf-grid must be auto, or the numbers of kernels across and down, as in 3x3, "
                    "and perhaps in depth, as in 1x1x5; not {}.",
                    quotedName(text)));
  }
  if (std::max({nodes->width, nodes->height, nodes->depth}) > mostNodesAlongAxis ||
      nodes->voxels() > mostNodes) {
    throw InputError(fmt::format("psf-grid takes at most {} kernels along an axis, and {} in all.",
                                 mostNodesAlongAxis, mostNodes));
  }
  return gridText(*nodes);
}

bool asksToVary(std::string_view grid) {
  return !grid.empty() && grid != oneKernel;
}

std::string settledGrid(const std::string& asked, const Shape& nodes) {
  return nodes.voxels() > 1 || !asked.empty() ? gridText(nodes) : "";
}

void requireGridFits(const Shape& nodes, const Shape& picture) {
  if (nodes.width <= picture.width && nodes.height <= picture.height &&
      nodes.depth <= picture.depth)
    return;
  throw InputError(
      fmt::format("A grid of {} kernels does not fit a picture of {}.{}", gridText(nodes),
                  describe(picture.withChannels(1)),
                  nodes.depth > picture.depth ? " Its third number counts along depth." : ""));
}

}  // namespace proxlens
