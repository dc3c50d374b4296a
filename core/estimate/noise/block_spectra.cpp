#include "core/estimate/noise/block_spectra.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>
#include <numbers>
#include <numeric>
#include <optional>
#include <span>

#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/image/image.h"
#include "core/operators/fourier.h"

namespace proxlens {
namespace {

// These are set by judgement.
constexpr double mostBlocks = 1200;
constexpr std::size_t leastBlocks = 48;
constexpr std::size_t brightnessGroups = 8;
constexpr double plainShare = 0.15;
constexpr Index gridSide = 64;  // Of the frequencies on which a spectrum is modelled.

double cosine(int frequency, int place) {
  return std::sqrt((frequency == 0 ? 1.0 : 2.0) / blockSide) *
         std::cos(std::numbers::pi * frequency * (place + 0.5) / blockSide);
}

struct PlainBlock {
  double mean = 0;
  bool clipped = false;
  std::array<BlockSpectrum, 2> power{};  // Of the brightness and of the colour.
  double scale = 0;                      // The finest detail of blocks as bright as this.
};

// Nothing where the block has a dropped pixel or is constant.
std::optional<PlainBlock> blockAt(const Array<double>& data, const Region& place,
                                  const Range& range) {
  const bool colour = data.shape().channels == 3;
  std::array<BlockSpectrum, 3> planes{};
  Range own{HUGE_VAL, -HUGE_VAL};
  for (int k = 0; k < blockSide * blockSide; ++k) {
    const auto at = [&](Index channel) {
      const double value = data(place.x + k % blockSide, place.y + k / blockSide, place.z, channel);
      own = {std::min(own.low, value), std::max(own.high, value)};
      return value;
    };
    if (!colour) {
      planes[0][k] = at(0);
      continue;
    }
    const double red = at(0), green = at(1), blue = at(2);
    planes[0][k] = (red + green + blue) * std::numbers::inv_sqrt3;
    planes[1][k] = (red - blue) / std::numbers::sqrt2;
    planes[2][k] = (red - 2 * green + blue) * std::numbers::inv_sqrt3 / std::numbers::sqrt2;
  }
  const auto [least, most] = std::ranges::minmax(planes[0]);
  PlainBlock block{std::reduce(planes[0].begin(), planes[0].end()),
                   own.low == range.low || own.high == range.high};
  if (!std::isfinite(block.mean) || least == most) return std::nullopt;
  for (int plane = 0; plane < (colour ? 3 : 1); ++plane) {
    const BlockSpectrum coefficients = cosineTransform(planes[plane]);
    for (int k = 0; k < std::ssize(coefficients); ++k)
      block.power[plane > 0][k] += coefficients[k] * coefficients[k] / (plane > 0 ? 2 : 1);
  }
  return block;
}

std::vector<PlainBlock> blocksOf(const Array<double>& data) {
  const Shape& shape = data.shape();
  if (std::min(shape.width, shape.height) < blockSide) return {};
  const std::vector<Region> places = windowsOver(
      shape, {blockSide, blockSide},
      std::clamp<Index>(std::lround(blockSide * std::sqrt(mostBlocks / shape.voxels())), 1, 3));
  const Range range = finiteRange(data);
  std::vector<PlainBlock> blocks;
  const auto stride = static_cast<std::size_t>(std::ceil(places.size() / mostBlocks)) | 1;
  for (std::size_t i = 0; i < places.size(); i += stride) {
    if (const auto block = blockAt(data, places[i], range)) blocks.push_back(*block);
  }
  if (blocks.size() - std::ranges::count(blocks, true, &PlainBlock::clipped) >= leastBlocks)
    std::erase_if(blocks, std::mem_fn(&PlainBlock::clipped));
  return blocks;
}

}  // namespace

BlockSpectrum cosineTransform(BlockSpectrum values) {
  static const BlockSpectrum basis = [] {
    BlockSpectrum all{};
    for (int k = 0; k < std::ssize(all); ++k) all[k] = cosine(k % blockSide, k / blockSide);
    return all;
  }();
  for (int axis = 0; axis < 2; ++axis) {
    BlockSpectrum turned{};
    for (int row = 0; row < blockSide; ++row) {
      for (int column = 0; column < blockSide; ++column) {
        const double value = values[row * blockSide + column];
        for (int k = 0; k < blockSide; ++k)
          turned[column * blockSide + k] += value * basis[row * blockSide + k];
      }
    }
    values = turned;
  }
  return values;
}

double meanOver(const BlockSpectrum& spectrum, FunctionRef<bool(int i, int j)> band) {
  double sum = 0, count = 0;
  for (int k = 0; k < std::ssize(spectrum); ++k) {
    if (!band(k / blockSide, k % blockSide)) continue;
    sum += spectrum[k];
    ++count;
  }
  return sum / count;
}

std::vector<BlockSpectrum> plainSpectra(const Array<double>& data) {
  std::vector<PlainBlock> all = blocksOf(data);
  if (all.size() < leastBlocks) return {};
  std::vector<PlainBlock*> blocks;
  blocks.reserve(all.size());
  for (PlainBlock& block : all) blocks.push_back(&block);
  // Noise grows with brightness, and dark blocks must not pass for plain ones.
  std::ranges::stable_sort(blocks, {}, &PlainBlock::mean);
  for (std::size_t group = 0; group < brightnessGroups; ++group) {
    const std::span own(blocks.begin() + group * blocks.size() / brightnessGroups,
                        blocks.begin() + (group + 1) * blocks.size() / brightnessGroups);
    std::vector<double> finest;
    for (const PlainBlock* block : own)
      finest.push_back(meanOver(block->power[0], [](int i, int j) { return i * i + j * j > 144; }));
    const double scale = median(finest);
    if (!(scale > 0)) return {};
    for (PlainBlock* block : own) block->scale = scale;
  }
  // Half of the frequencies choose the blocks in which the other half is measured. Otherwise the
  // choice would favour blocks whose noise is weak by chance.
  std::vector<BlockSpectrum> spectra(data.shape().channels == 3 ? 2 : 1);
  const auto count = std::max<std::size_t>(plainShare * blocks.size(), 12);
  for (const int half : {0, 1}) {
    std::vector<std::pair<double, const PlainBlock*>> ranked;
    for (const PlainBlock& block : all) {
      const double texture = meanOver(block.power[0], [&](int i, int j) {
        return (i + j) % 2 == half && i * i + j * j > 2 && i * i + j * j < 81;
      });
      ranked.emplace_back(texture / block.scale, &block);
    }
    std::ranges::sort(ranked);
    for (const auto& [texture, block] : std::span(ranked).first(count)) {
      for (int k = 0; k < blockSide * blockSide; ++k) {
        if ((k / blockSide + k % blockSide) % 2 == half) continue;
        for (std::size_t plane = 0; plane < spectra.size(); ++plane)
          spectra[plane][k] += block->power[plane][k] / block->scale;
      }
    }
  }
  return spectra;
}

BlockSpectrum expectedSpectrum(FunctionRef<double(double squared)> power,
                               const Array<double>& psf) {
  const auto frequency = [](Index f) {
    return 2 * std::numbers::pi * static_cast<double>(std::min(f, gridSide - f)) / gridSide;
  };
  // How much of each frequency of the grid falls to each of the block's.
  static const Array<double> leakage = [&] {
    Array<double> shares(Shape{gridSide, blockSide});
    for (Index i = 0; i < shares.size(); ++i) {
      std::complex<double> sum;
      for (int place = 0; place < blockSide; ++place)
        sum += cosine(static_cast<int>(i / gridSide), place) *
               std::polar(1.0, frequency(i % gridSide) * place);
      shares[i] = std::norm(sum) / gridSide;
    }
    return shares;
  }();
  constexpr Index columns = gridSide / 2 + 1;
  Array<double> field(Shape{columns, gridSide}, 1);
  if (!psf.empty()) {
    // The slices of a stack's PSF each blur a slice of the scene.
    const Index planes = psf.shape().depth * psf.shape().channels;
    Array<double> wrapped(Shape{gridSide, gridSide, 1, planes});
    for (Index i = 0; i < psf.size(); ++i) {
      const Index line = i / psf.shape().width;
      wrapped(i % psf.shape().width % gridSide, line % psf.shape().height % gridSide, 0,
              line / psf.shape().height) += psf[i];
    }
    const RealFourier<double> fourier(wrapped.shape());
    ComplexArray<double> transfer(fourier.spectrumShape());
    fourier.forward(wrapped, transfer);
    field.fill(0);
    for (Index i = 0; i < transfer.size(); ++i) field[i % field.size()] += std::norm(transfer[i]);
  }
  BlockSpectrum spectrum{};
  for (Index y = 0; y < gridSide; ++y) {
    std::array<double, blockSide> row{};
    for (Index x = 0; x < columns; ++x) {
      const double own = (x == 0 || x == gridSide / 2 ? 1 : 2) * field(x, y) *
                         power(std::pow(frequency(x), 2) + std::pow(frequency(y), 2));
      for (int j = 0; j < blockSide; ++j) row[j] += own * leakage(x, j);
    }
    for (int k = 0; k < std::ssize(spectrum); ++k)
      spectrum[k] += row[k % blockSide] * leakage(y, k / blockSide);
  }
  return spectrum;
}

}  // namespace proxlens
