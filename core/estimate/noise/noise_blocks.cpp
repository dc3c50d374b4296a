#include "core/estimate/noise/noise_blocks.h"

#include <array>
#include <cmath>
#include <numbers>

#include "core/estimate/sampling.h"

namespace proxlens {
namespace {

constexpr int widestBlock = 8;
constexpr double wantedBlocks = 16000;
constexpr Index mostPlanes = 48;

using Square = std::array<std::array<double, widestBlock>, widestBlock>;

class CosineTransform {
 public:
  explicit CosineTransform(int side) : side_(side) {
    for (int k = 0; k < side; ++k) {
      for (int i = 0; i < side; ++i) {
        basis_[k][i] = std::sqrt((k == 0 ? 1.0 : 2.0) / side) *
                       std::cos(std::numbers::pi * k * (i + 0.5) / side);
      }
    }
  }

  Square operator()(const Square& pixels) const { return transposedRows(transposedRows(pixels)); }

 private:
  Square transposedRows(const Square& values) const {
    Square result{};
    for (int row = 0; row < side_; ++row) {
      for (int k = 0; k < side_; ++k) {
        double sum = 0;
        for (int i = 0; i < side_; ++i) sum += basis_[k][i] * values[row][i];
        result[k][row] = sum;
      }
    }
    return result;
  }

  int side_;
  Square basis_{};
};

// Positions in [0, room), about `spacing` apart and symmetric about the middle.
std::vector<Index> spread(Index room, double spacing) {
  std::vector<Index> positions;
  const auto pairs = static_cast<Index>(std::ceil(room / (2 * spacing)));
  for (Index pair = 0; pair < pairs; ++pair) {
    const Index position = (2 * pair + 1) * room / (4 * pairs);
    positions.push_back(position);
    if (room - 1 - position != position) positions.push_back(room - 1 - position);
  }
  return positions;
}

// The frequencies whose two indices add up to between `first` and `last`.
struct Band {
  int first;
  int last;

  double meanSquare(const Square& coefficients, int side) const {
    double sum = 0;
    for (int i = 0; i < side; ++i) {
      for (int j = std::max(first - i, 0); j < side && i + j <= last; ++j) {
        sum += coefficients[i][j] * coefficients[i][j];
      }
    }
    return sum / count(side);
  }
  int count(int side) const {
    int total = 0;
    for (int sum = first; sum <= last; ++sum) total += side - std::abs(sum - side + 1);
    return total;
  }
};

NoiseSample sampleBlocks(const Array<double>& data, int side, bool lossy) {
  const Shape& shape = data.shape();
  const Band noise = lossy ? Band{side / 2, side - 1} : Band{side + 1, 2 * side - 2};
  const Band texture = lossy ? Band{1, side / 2 - 1} : Band{side / 2, side};
  const Index planeCount = shape.depth * shape.channels;
  const std::vector<Index> planes =
      spread(planeCount, std::max(1.0, 1.0 * planeCount / mostPlanes));
  const double area = 1.0 * shape.width * shape.height * planes.size();
  const double spacing = std::max(side / 2.0, std::sqrt(area / wantedBlocks));
  const CosineTransform transform(side);

  NoiseSample sample;
  sample.freedom = noise.count(side) * std::min(1.0, spacing * spacing / (side * side));
  const auto measure = [&](Index left, Index top, Index plane) {
    Square pixels{};
    NoiseBlock block{.lowest = HUGE_VAL, .highest = -HUGE_VAL};
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x) {
        const double value = pixels[y][x] = data(left + x, top + y, plane);
        if (!std::isfinite(value)) return;
        block.lowest = std::min(block.lowest, value);
        block.highest = std::max(block.highest, value);
        if (x > 0 && value == pixels[y][x - 1]) block.evenness += 1.0 / (side * (side - 1));
      }
    }
    if (block.lowest == block.highest) {
      sample.tones.push_back(block.lowest);
      return;
    }
    const Square coefficients = transform(pixels);
    block.mean = coefficients[0][0] / side;
    block.texture = texture.meanSquare(coefficients, side);
    block.noise = noise.meanSquare(coefficients, side);
    sample.blocks.push_back(block);
  };
  const std::vector<Index> columns = spread(shape.width - side + 1, spacing);
  for (const Index plane : planes) {
    for (const Index top : spread(shape.height - side + 1, spacing)) {
      for (const Index left : columns) measure(left, top, plane);
    }
  }
  return sample;
}

double latticeStep(const Array<double>& data) {
  std::vector<double> levels = finiteValues(data, sparseStride(data.size()));
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  // A drawing in a few tones is not a coarse measurement.
  if (levels.size() < 6) return 0;
  double least = HUGE_VAL;
  for (std::size_t i = 1; i < levels.size(); ++i)
    least = std::min(least, levels[i] - levels[i - 1]);
  double span = 0;
  double single = 0;
  for (std::size_t i = 1; i < levels.size(); ++i) {
    const double gap = levels[i] - levels[i - 1];
    if (gap > 1.1 * least) continue;
    span += gap;
    ++single;
  }
  return single >= 0.25 * levels.size() ? span / single : 0;
}

// The largest spacing, in grey levels, of a lattice that the coefficients lie on; 0 for none.
int quantiserOf(const std::vector<double>& coefficients) {
  for (int quantiser = 100; quantiser >= 2; --quantiser) {
    double agreement = 0;
    double count = 0;
    for (const double coefficient : coefficients) {
      if (std::abs(coefficient) < 0.51 * quantiser) continue;
      agreement += std::cos(2 * std::numbers::pi * coefficient / quantiser);
      ++count;
    }
    if (count >= 30 && agreement > (quantiser > 3 ? 0.7 : 0.4) * count) return quantiser;
  }
  return 0;
}

}  // namespace

NoiseSample sampleNoise(const Array<double>& data, bool lossy) {
  NoiseSample sample = sampleBlocks(data, widestBlock, lossy);
  // Smaller blocks fit a narrow picture, and between scattered holes.
  if (sample.blocks.size() < 100) {
    NoiseSample smaller = sampleBlocks(data, widestBlock / 2, lossy);
    if (smaller.blocks.size() > 8 * sample.blocks.size()) sample = std::move(smaller);
  }
  sample.step = latticeStep(data);
  return sample;
}

double compressionVariance(const Array<double>& data, double step) {
  if (step <= 0) return 0;
  const Shape& shape = data.shape();
  const std::vector<double> luma =
      shape.channels == 3 ? std::vector{0.299, 0.587, 0.114} : std::vector{1.0};
  const CosineTransform transform(widestBlock);
  const Index across = shape.width / widestBlock;
  const Index blocks = across * (shape.height / widestBlock);
  std::array<std::vector<double>, 3> lowest;
  for (Index block = 0; block < blocks; block += (blocks / 2000) | 1) {
    Square pixels{};
    for (std::size_t channel = 0; channel < luma.size(); ++channel) {
      for (int y = 0; y < widestBlock; ++y) {
        const double* row = data.row(block / across * widestBlock + y, 0, channel);
        for (int x = 0; x < widestBlock; ++x) {
          pixels[y][x] += luma[channel] * row[block % across * widestBlock + x] / step;
        }
      }
    }
    const Square coefficients = transform(pixels);
    if (!std::isfinite(coefficients[0][0])) continue;
    lowest[0].push_back(coefficients[0][1]);
    lowest[1].push_back(coefficients[1][0]);
    lowest[2].push_back(coefficients[1][1]);
  }
  int quantiser = 0;
  for (const auto& coefficients : lowest)
    quantiser = std::max(quantiser, quantiserOf(coefficients));
  return quantiser * quantiser * step * step / 12;
}

std::vector<double> fineDifferences(const Array<double>& data) {
  const Index width = data.shape().width;
  const Index height = data.shape().height;
  const bool line = width == 1 || height == 1;
  const Index stride = sparseStride(data.size());
  std::vector<double> differences;
  for (Index i = 0; i + (line ? 2 : width + 1) < data.size(); i += stride) {
    if (!line && (i % width == width - 1 || i / width % height == height - 1)) continue;
    const double difference =
        line ? (data[i] - 2 * data[i + 1] + data[i + 2]) / std::sqrt(6)
             : (data[i] - data[i + 1] - data[i + width] + data[i + width + 1]) / 2;
    if (std::isfinite(difference)) differences.push_back(difference);
  }
  return differences;
}

}  // namespace proxlens
