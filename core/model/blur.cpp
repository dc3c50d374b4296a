#include "core/model/blur.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "core/operators/blur.h"
#include "core/operators/resampling.h"

namespace proxlens {
namespace {

Shape commonShape(const Shape& first, const Shape& second) {
  return {std::max(first.width, second.width), std::max(first.height, second.height),
          std::max(first.depth, second.depth), std::max(first.channels, second.channels)};
}

// Copies one channel, or the only one, into a larger kernel with the same centre.
void copyCentred(const Array<double>& kernel, Index channel, Array<double>& target) {
  const Shape& own = kernel.shape();
  const auto shift = [&](int axis) {
    return target.shape().extent(axis) / 2 - own.extent(axis) / 2;
  };
  for (Index z = 0; z < own.depth; ++z) {
    for (Index y = 0; y < own.height; ++y) {
      std::copy_n(kernel.row(y, z, own.channels == 1 ? 0 : channel), own.width,
                  target.row(y + shift(1), z + shift(2), channel) + shift(0));
    }
  }
}

std::vector<Array<double>> inOneShape(std::vector<Array<double>> kernels, Index channels = 1) {
  Shape common = kernels.at(0).shape().withChannels(channels);
  for (const Array<double>& kernel : kernels) common = commonShape(common, kernel.shape());
  for (Array<double>& kernel : kernels) {
    if (kernel.shape() == common) continue;
    Array<double> larger(common);
    for (Index channel = 0; channel < common.channels; ++channel)
      copyCentred(kernel, channel, larger);
    kernel = std::move(larger);
  }
  return kernels;
}

std::array<Index, 3> nodeNumbers(Index node, const Shape& grid) {
  return {node % grid.width, node / grid.width % grid.height, node / (grid.width * grid.height)};
}

double shareOnGrid(Index node, const Shape& grid, const std::array<double, 3>& place) {
  const auto [x, y, z] = nodeNumbers(node, grid);
  return shareOf(x, place[0]) * shareOf(y, place[1]) * shareOf(z, place[2]);
}

// A node's share of the light at a pixel.
double shareAt(const Blur& blur, Index node, const std::array<double, 3>& pixel, Index channel) {
  const auto [x, y, z] = pixel;
  if (!blur.shares().empty())
    return blur.shares().at(node, {std::lround(x), std::lround(y), std::lround(z)}, channel);
  const auto& axes = blur.axes();
  return shareOnGrid(node, blur.grid(),
                     {axes[0].placeOf(x), axes[1].placeOf(y), axes[2].placeOf(z)});
}

// Σ weight(node, channel) · kernel.
template <class Weight>
Array<double> mixture(const std::vector<Array<double>>& nodes, const Weight& weight) {
  const Shape& shape = nodes[0].shape();
  Array<double> kernel(shape);
  for (Index node = 0; node < std::ssize(nodes); ++node) {
    for (Index channel = 0; channel < shape.channels; ++channel) {
      const double share = weight(node, channel);
      for (Index i = channel * shape.voxels(); share > 0 && i < (channel + 1) * shape.voxels(); ++i)
        kernel[i] += share * nodes[node][i];
    }
  }
  return kernel;
}

// Each kernel counts by the sum of its map, and all alike where every share is zero.
Array<double> meanByShares(const std::vector<Array<double>>& nodes, const ShareMaps& shares) {
  const Shape& shape = shares.shape();
  Array<double> sums(Shape{std::ssize(nodes), shape.channels});
  std::vector<double> totals(shape.channels);
  for (Index node = 0; node < std::ssize(nodes); ++node) {
    for (Index channel = 0; channel < shape.channels; ++channel) {
      const float* first = shares.maps()[node].row(0, 0, channel);
      totals[channel] += sums(node, channel) =
          std::accumulate(first, first + shape.voxels(), 1e-300);
    }
  }
  return mixture(nodes, [&](Index node, Index channel) {
    return sums(node, channel % shape.channels) / totals[channel % shape.channels];
  });
}

double sumOfSquares(const Array<double>& kernel) {
  return std::inner_product(kernel.begin(), kernel.end(), kernel.begin(), 0.0);
}

Index reachAlong(const Array<double>& psf, int axis) {
  const Shape& shape = psf.shape();
  const Index extent = shape.extent(axis);
  const Index stride = axis == 0 ? 1 : axis == 1 ? shape.width : shape.width * shape.height;
  Index widest = 0;
  for (Index channel = 0; channel < shape.channels; ++channel) {
    std::vector<double> light(extent / 2 + 1);
    const double* values = psf.row(0, 0, channel);
    for (Index i = 0; i < shape.voxels(); ++i) {
      light[std::abs(i / stride % extent - extent / 2)] += values[i];
    }
    Index reach = 0;
    for (double held = light[0]; held < 0.9 && reach < extent / 2;) held += light[++reach];
    widest = std::max(widest, reach);
  }
  return widest;
}

double varianceAlong(const Array<double>& psf, int axis) {
  const Shape& shape = psf.shape();
  double sums[3] = {};
  for (Index i = 0; i < psf.size(); ++i) {
    if (psf[i] == 0) continue;
    const Index place = axis == 0 ? i % shape.width : i / shape.width % shape.height;
    for (int power = 0; power < 3; ++power)
      sums[power] += std::abs(psf[i]) * std::pow(place, power);
  }
  return std::max(sums[2] / sums[0] - std::pow(sums[1] / sums[0], 2), 0.0);
}

// Each weight is shared between the four coarse pixels around it, which keeps the centroid.
Array<double> onWiderPixels(const Array<double>& psf, int bin) {
  const auto along = [&](int axis) {
    const Index length = psf.shape().extent(axis), centre = length / 2;
    const Index reach = (centre + bin - 1) / bin;
    return tentFilter({2 * reach + 1, static_cast<double>(centre - reach * bin), 1.0 * bin}, length,
                      Beyond::zeros);
  };
  Array<double> coarse = filtered<double>(psf, {along(0), along(1)});
  for (double& mean : coarse) mean *= bin * bin;
  return coarse;
}

std::array<NodeAxis, 3> axesOver(const Shape& grid, const Region& span) {
  const auto over = [](Index count, Index first, Index length) {
    return NodeAxis{count, static_cast<double>(first), static_cast<double>(first + length - 1)};
  };
  return {over(grid.width, span.x, span.width), over(grid.height, span.y, span.height),
          over(grid.depth, span.z, span.depth)};
}

std::vector<Array<double>> alone(Array<double> kernels) {
  std::vector<Array<double>> nodes;
  nodes.push_back(std::move(kernels));
  return nodes;
}

// The maps lie where those of `like` do. A channel with fewer kernels repeats its last, with no
// share.
Blur joinedByMaps(const std::vector<Blur>& blurs, const Shape& kernel, const ShareMaps& like) {
  const std::size_t count =
      std::ranges::max(blurs, {}, [](const Blur& blur) { return blur.nodes().size(); })
          .nodes()
          .size();
  const Shape shape = like.shape().withChannels(kernel.channels);
  const std::array<Index, 3> first = like.firstPixel();
  std::vector<Array<double>> kernels(count, Array<double>(kernel));
  std::vector<Array<float>> maps(count, Array<float>(shape));
  for (Index channel = 0; channel < kernel.channels; ++channel) {
    const Blur& blur = blurs[channel];
    const Index own = std::ssize(blur.nodes());
    for (Index node = 0; node < std::ssize(kernels); ++node) {
      copyCentred(blur.nodes()[std::min(node, own - 1)], channel, kernels[node]);
      for (Index i = 0; node < own && i < shape.voxels(); ++i) {
        const auto [x, y, z] = nodeNumbers(i, shape);
        const std::array<double, 3> pixel{1.0 * (first[0] + x), 1.0 * (first[1] + y),
                                          1.0 * (first[2] + z)};
        maps[node](x, y, z, channel) = static_cast<float>(shareAt(blur, node, pixel, channel));
      }
    }
  }
  return {std::move(kernels), like.withMaps(std::move(maps))};
}

}  // namespace

Blur::Blur() : Blur(Array<double>()) {}

Blur::Blur(Array<double> kernels) : Blur(std::array<NodeAxis, 3>(), alone(std::move(kernels))) {}

Blur::Blur(const Shape& grid, std::vector<Array<double>> nodes, const Region& span)
    : Blur(axesOver(grid, span), std::move(nodes)) {}

Blur::Blur(const std::array<NodeAxis, 3>& axes, std::vector<Array<double>> nodes) : axes_(axes) {
  if (std::ssize(nodes) != grid().voxels()) throw std::logic_error("A grid lacks kernels.");
  Shared shared{inOneShape(std::move(nodes))};
  std::array<double, 3> middle{};
  for (int axis = 0; axis < 3; ++axis) {
    if (axes_[axis].count == 1) axes_[axis] = {};
    middle[axis] = static_cast<double>(axes_[axis].count - 1) / 2;
  }
  if (shared.nodes.size() > 1)
    shared.middle =
        mixture(shared.nodes, [&](Index node, Index) { return shareOnGrid(node, grid(), middle); });
  shared_ = std::make_shared<const Shared>(std::move(shared));
}

Blur::Blur(std::vector<Array<double>> kernels, ShareMaps shares) : shares_(std::move(shares)) {
  if (shares_.empty() || kernels.size() != shares_.maps().size())
    throw std::invalid_argument("Each kernel needs one share map.");
  Shared shared{inOneShape(std::move(kernels), shares_.shape().channels)};
  shared.middle = meanByShares(shared.nodes, shares_);
  shared_ = std::make_shared<const Shared>(std::move(shared));
}

Array<double> Blur::at(double x, double y, double z) const {
  return mixture(nodes(), [&](Index node, Index channel) {
    return shareAt(*this, node, {x, y, z}, channel);
  });
}

const Array<double>& Blur::sharpest() const {
  return *std::ranges::max_element(nodes(), {}, sumOfSquares);
}

const Array<double>& Blur::widest() const {
  return *std::ranges::min_element(nodes(), {}, sumOfSquares);
}

template <class T>
std::unique_ptr<LinearOperator<T>> Blur::operatorFor(const Shape& frame, Boundary boundary) const {
  return varies() ? makeBlur<T>(frame, KernelGrid{axes_, nodes(), shares_}, boundary)
                  : makeBlur<T>(frame, kernels(), boundary);
}

Index Blur::reach(int axis) const {
  Index widest = 0;
  for (const Array<double>& node : nodes()) widest = std::max(widest, reachAlong(node, axis));
  return widest;
}

double Blur::spread(int axis) const {
  double sum = 0;
  for (const Array<double>& node : nodes()) sum += varianceAlong(node, axis);
  return std::sqrt(sum / static_cast<double>(nodes().size()));
}

Blur Blur::within(const Region& part, bool wraps) const {
  Blur moved = *this;
  moved.shares_ = shares_.within(part, wraps);
  const std::array origin{part.x, part.y, part.z};
  for (int axis = 0; axis < 3; ++axis) {
    NodeAxis& nodes = moved.axes_[axis];
    if (nodes.count == 1) continue;
    nodes.first -= static_cast<double>(origin[axis]);
    nodes.last -= static_cast<double>(origin[axis]);
    nodes.wraps = wraps;
  }
  return moved;
}

Blur Blur::onStacked(const std::vector<Region>& parts) const {
  if (!varies() || parts.empty()) return *this;
  if (parts.size() == 1) return within(parts[0]);
  if (!shares_.empty())
    return {nodes(), shares_.onStacked(parts, std::max(shape().width, shape().height) / 2)};
  const Shape finer{3, 3, std::ssize(parts)};
  std::vector<Array<double>> kernels;
  for (Index node = 0; node < finer.voxels(); ++node) {
    const auto [x, y, number] = nodeNumbers(node, finer);
    const Region& part = parts[number];
    kernels.push_back(
        at(part.x + x * (part.width - 1) / 2.0, part.y + y * (part.height - 1) / 2.0));
  }
  return {finer, std::move(kernels), {0, 0, 0, parts[0].width, parts[0].height, finer.depth}};
}

Blur Blur::onChannels(Index first, Index count) const {
  if (shape().channels == 1 || count == shape().channels) return *this;
  std::vector<Array<double>> kernels;
  for (const Array<double>& node : nodes()) kernels.push_back(channelsOf(node, first, count));
  if (!shares_.empty()) return {std::move(kernels), shares_.onChannels(first, count)};
  return {axes_, std::move(kernels)};
}

Blur Blur::binned(int bin) const {
  if (bin == 1) return *this;
  std::array<NodeAxis, 3> axes = axes_;
  for (int axis = 0; axis < 2; ++axis) {
    for (double* pixel : {&axes[axis].first, &axes[axis].last}) *pixel = (*pixel + 0.5) / bin - 0.5;
  }
  std::vector<Array<double>> kernels;
  for (const Array<double>& node : nodes()) kernels.push_back(onWiderPixels(node, bin));
  if (!shares_.empty()) return {std::move(kernels), shares_.binned(bin)};
  return {axes, std::move(kernels)};
}

bool Blur::operator==(const Blur& other) const {
  return axes_ == other.axes_ && shares_ == other.shares_ &&
         (shared_ == other.shared_ || nodes() == other.nodes());
}

Blur joinedChannels(const std::vector<Blur>& blurs) {
  std::array<NodeAxis, 3> axes;
  Shape common{1, 1, 1, std::ssize(blurs)};
  for (const Blur& blur : blurs) {
    common = commonShape(common, blur.shape());
    for (int axis = 0; axis < 3; ++axis) {
      if (blur.axes()[axis].count > axes[axis].count) axes[axis] = blur.axes()[axis];
    }
  }
  const auto mapped =
      std::ranges::find_if(blurs, [](const Blur& blur) { return !blur.shares().empty(); });
  if (mapped != blurs.end()) return joinedByMaps(blurs, common, mapped->shares());
  const Shape grid{axes[0].count, axes[1].count, axes[2].count};
  std::vector<Array<double>> kernels(grid.voxels(), Array<double>(common));
  for (Index node = 0; node < grid.voxels(); ++node) {
    const std::array<Index, 3> numbers = nodeNumbers(node, grid);
    const auto pixel = [&](int axis) { return axes[axis].pixelOf(numbers[axis]); };
    for (Index channel = 0; channel < std::ssize(blurs); ++channel) {
      const Blur& blur = blurs[channel];
      copyCentred(blur.axes() == axes ? blur.nodes()[node] : blur.at(pixel(0), pixel(1), pixel(2)),
                  channel, kernels[node]);
    }
  }
  return {axes, std::move(kernels)};
}

template std::unique_ptr<LinearOperator<float>> Blur::operatorFor(const Shape&, Boundary) const;
template std::unique_ptr<LinearOperator<double>> Blur::operatorFor(const Shape&, Boundary) const;

}  // namespace proxlens
