#include "core/check/local_errors.h"

#include <algorithm>
#include <cmath>

#include "core/array/parallel.h"
#include "core/model/noises/noise_kind.h"
#include "core/operators/fourier.h"

namespace proxlens {
namespace {

constexpr Index cellSide = 8;
constexpr double LocalErrors::*meanFields[] = {&LocalErrors::weight,        &LocalErrors::change,
                                               &LocalErrors::cubedChange,   &LocalErrors::residual,
                                               &LocalErrors::detail,        &LocalErrors::coarser,
                                               &LocalErrors::interpolation, &LocalErrors::noise};

// The slope of the tone curve, so that errors count as they show in the file.
double slopeAt(const Comparison& pictures, double level) {
  const LightCurve& curve = pictures.curve;
  if (!curve.active()) return pictures.gain;
  const double light = std::fmax(pictures.gain * level + pictures.offset, 0);
  const double step = 0.01 * curve.white();
  return pictures.gain * (curve.toValue(light + step) - curve.toValue(light)) / step;
}

// A lone pixel that the result has let go of, as it should of a hot one.
bool isImpulse(const Comparison& pictures, Index i) {
  const Index width = pictures.data.shape().width;
  if (i < width || i + width >= pictures.data.size()) return false;
  const auto error = [&](Index at) {
    return std::abs(pictures.data[at] - pictures.prediction[at]);
  };
  return error(i) > 4 * std::max({error(i - 1), error(i + 1), error(i - width), error(i + width)});
}

LocalErrors sumsOfCell(const Comparison& pictures, Index left, Index top, Index slice,
                       const VarianceCurve& variance) {
  const Shape& shape = pictures.data.shape();
  LocalErrors sums;
  double level = 0, count = 0;
  for (Index y = top; y < top + cellSide; ++y) {
    const float* z = pictures.data.row(y, slice);
    const float* above = y > 0 ? z - shape.width : z;
    const float* below = y + 1 < shape.height ? z + shape.width : z;
    for (Index x = left; x < left + cellSide; ++x) {
      const Index i = z - pictures.data.data() + x;
      const double change = pictures.result[i] - z[x];
      if (std::isnan(change) || isImpulse(pictures, i)) continue;
      const double around =
          above[x] + below[x] + z[std::max<Index>(x - 1, 0)] + z[std::min(x + 1, shape.width - 1)];
      const auto square = [](double value) { return value * value; };
      sums.change += square(change);
      sums.cubedChange += square(change) * change;
      sums.residual += square(z[x] - pictures.prediction[i]);
      sums.interpolation += square(z[x] - around / 4);
      sums.detail += square(z[x] - pictures.once[i]);
      sums.coarser += square(pictures.once[i] - pictures.twice[i]);
      level += z[x];
      ++count;
    }
  }
  if (count == 0) return sums;
  sums.noise = count * variance(level / count + pictures.noise.background);
  sums.weight = sums.change * std::pow(slopeAt(pictures, level / count), 2);
  return sums;
}

}  // namespace

std::vector<LocalErrors> localErrors(const Comparison& pictures) {
  const Shape& shape = pictures.data.shape();
  const Shape grid{shape.width / cellSide, shape.height / cellSide, shape.depth};
  if (grid.size() == 0) return {};
  const VarianceCurve variance = varianceOf(pictures.noise);
  std::vector<LocalErrors> cells(grid.size());
  parallelFor(grid.height * grid.depth, [&](Index line, int) {
    for (Index x = 0; x < grid.width; ++x) {
      cells[line * grid.width + x] = sumsOfCell(
          pictures, x * cellSide, line % grid.height * cellSide, line / grid.height, variance);
    }
  });

  const double spread = std::hypot(pictures.psf.spread(0), pictures.psf.spread(1));
  const Index reach = std::clamp<Index>(std::lround(2 * spread / cellSide), 1, 4);
  const Index margin = std::min<Index>(static_cast<Index>(2 * spread / cellSide) + 1,
                                       std::min(grid.width, grid.height) / 4);
  std::vector<LocalErrors> places;
  for (Index i = 0; i < grid.size(); ++i) {
    const Index x = i % grid.width, y = i / grid.width % grid.height;
    if (std::min({x, y, grid.width - 1 - x, grid.height - 1 - y}) < margin) continue;
    LocalErrors& place =
        places.emplace_back(x * cellSide + cellSide / 2, y * cellSide + cellSide / 2);
    const Index first = std::max(x - reach, margin),
                last = std::min(x + reach, grid.width - 1 - margin);
    const Index top = std::max(y - reach, margin),
                bottom = std::min(y + reach, grid.height - 1 - margin);
    for (Index row = top; row <= bottom; ++row) {
      for (Index column = first; column <= last; ++column) {
        const LocalErrors& cell = cells[i + (row - y) * grid.width + column - x];
        for (const auto field : meanFields) place.*field += cell.*field;
      }
    }
    for (const auto field : meanFields)
      place.*field /=
          static_cast<double>((last - first + 1) * (bottom - top + 1) * cellSide * cellSide);
  }
  return places;
}

double sharpnessOfPoint(const Array<double>& psf) {
  Shape grid = psf.shape();
  // A microscope's kernel fades out well inside its box. Others need room for a second blur.
  for (int axis = 0; axis < 3; ++axis)
    grid.extent(axis) = fastLength(grid.extent(axis) * (grid.depth > 1 || axis == 2 ? 1 : 3));
  const ComplexArray<float> transfer = RealFourier<float>(grid).transfer(Array<float>(psf));
  double detail = 0, coarser = 0;
  for (Index i = 0; i < transfer.size(); ++i) {
    // Each column but the first stands for its mirror image too.
    const double taken =
        (i % transfer.shape().width > 0 ? 2 : 1) * std::norm(transfer[i] * (1.0F - transfer[i]));
    detail += taken;
    coarser += taken * std::norm(transfer[i]);
  }
  return detail > 1e-4 * static_cast<double>(transfer.size()) * std::pow(std::ranges::max(psf), 2)
             ? detail / coarser
             : HUGE_VAL;
}

}  // namespace proxlens
