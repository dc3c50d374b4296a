#include "core/psf/grid_pages.h"

#include <fmt/format.h>

#include <numeric>

#include "core/base/error.h"
#include "core/base/text.h"

namespace proxlens {
namespace {

constexpr std::string_view notePrefix = "PSF grid ";

// Equal boxes, so many along each axis.
std::vector<Array<double>> cutUp(const Array<double>& values, const Shape& counts) {
  const Shape& whole = values.shape();
  const Shape box{whole.width / counts.width, whole.height / counts.height,
                  whole.depth / counts.depth};
  std::vector<Array<double>> parts;
  for (Index i = 0; i < counts.voxels(); ++i) {
    parts.push_back(
        crop(values,
             {i % counts.width * box.width, i / counts.width % counts.height * box.height,
              i / (counts.width * counts.height) * box.depth, box.width, box.height, box.depth}));
  }
  return parts;
}

// Equal runs of the values as they lie in memory.
std::vector<Array<double>> inTurn(const Array<double>& values, const Shape& each) {
  std::vector<Array<double>> parts(values.size() / each.size(), Array<double>(each));
  for (Index i = 0; i < std::ssize(parts); ++i)
    std::copy_n(values.data() + i * each.size(), each.size(), parts[i].data());
  return parts;
}

// One kernel cut into pieces has its light in few of them, or leaning to the middle of the sheet.
bool looksLikeOneKernel(const std::vector<Array<double>>& parts) {
  return std::ranges::any_of(parts, [](const Array<double>& part) {
    const Shape& shape = part.shape();
    double inside = 0, rim = 0;
    for (Index i = 0; i < part.size(); ++i) {
      const Index x = i % shape.width, y = i / shape.width % shape.height;
      const bool onRim = (shape.width > 2 && (x == 0 || x == shape.width - 1)) ||
                         (shape.height > 2 && (y == 0 || y == shape.height - 1));
      double& brightest = onRim ? rim : inside;
      brightest = std::max(brightest, part[i]);
    }
    return !(inside > 0) || rim > 1.5 * inside;
  });
}

std::vector<Array<double>> partsOfFile(const Image& file, const Shape& grid,
                                       Index pictureChannels) {
  const Shape& shape = file.shape();
  const Index count = grid.voxels();
  const bool byChannel = shape.channels == pictureChannels && shape.depth % count == 0;
  if (file.timePoints == count) return inTurn(file.pixels, shape.withChannels(file.channels()));
  if (!file.colour && !byChannel && shape.channels == count)
    return inTurn(file.pixels, shape.withChannels(1));
  if (file.timePoints == 1 && shape.depth % count == 0) return cutUp(file.pixels, {1, 1, count});
  if (!file.colour && shape.depth * shape.channels == count)
    return inTurn(file.pixels, {shape.width, shape.height});
  if (shape.depth == 1 && file.timePoints == 1 && grid.depth == 1) {
    const Shape counts = shape.height == count * shape.width ? Shape{1, count} : grid;
    if (shape.width % counts.width == 0 && shape.height % counts.height == 0) {
      std::vector<Array<double>> parts = cutUp(file.pixels, counts);
      if (!looksLikeOneKernel(parts)) return parts;
    }
  }
  throw InputError(fmt::format(
      "The grid needs {0} kernels, but the PSF file, which is {1}, does not hold that many. Give "
      "{0} pages, row by row, or one picture with the kernels side by side.",
      count, describe(shape)));
}

}  // namespace

Array<double> asPages(const std::vector<Array<double>>& kernels) {
  const Shape& each = kernels[0].shape();
  Array<double> pages({each.width, each.height, each.depth * std::ssize(kernels), each.channels});
  for (Index node = 0; node < std::ssize(kernels); ++node) {
    for (Index channel = 0; channel < each.channels; ++channel) {
      std::copy_n(kernels[node].row(0, 0, channel), each.voxels(),
                  pages.row(0, node * each.depth, channel));
    }
  }
  return pages;
}

Array<double> asSheet(const std::vector<Array<double>>& kernels, Index across) {
  const Shape& each = kernels[0].shape();
  Array<double> sheet(
      {each.width * across, each.height * (std::ssize(kernels) / across), 1, each.channels});
  for (Index node = 0; node < std::ssize(kernels); ++node) {
    for (Index line = 0; line < each.height * each.channels; ++line) {
      const Index y = line % each.height, channel = line / each.height;
      std::copy_n(kernels[node].row(y, 0, channel), each.width,
                  &sheet(node % across * each.width, node / across * each.height + y, 0, channel));
    }
  }
  return sheet;
}

std::vector<Image> kernelsOfGrid(const Image& file, const Shape& grid, Index pictureChannels) {
  if (grid.voxels() == 1) return {file};
  Image lit = file;
  // What is transparent carries no light.
  if (file.alpha.size() == file.shape().voxels()) {
    for (Index i = 0; i < lit.pixels.size(); ++i)
      lit.pixels[i] *= file.alpha[i % file.alpha.size()];
  }
  std::vector<Image> kernels;
  for (Array<double>& part : partsOfFile(lit, grid, pictureChannels)) {
    kernels.push_back({.pixels = std::move(part),
                       .colour = file.colour,
                       .type = file.type,
                       .metadata = file.metadata});
  }
  return kernels;
}

std::string gridNote(const std::string& grid) {
  return std::string(notePrefix) + grid;
}

std::optional<std::string> notedGrid(const Metadata& metadata) {
  if (!metadata.provenance.starts_with(notePrefix)) return std::nullopt;
  return std::string(trimmed(std::string_view(metadata.provenance).substr(notePrefix.size())));
}

}  // namespace proxlens
