#include "core/blind/varying/camera_poses.h"

#include <cmath>
#include <numeric>
#include <utility>

#include "core/array/parallel.h"
#include "core/array/vector_math.h"
#include "core/operators/resampling.h"

namespace proxlens {
namespace {

// How far the furthest pixel moves from one plane's roll to the next.
constexpr double planeStep = 1.25;
// In radians, to either side.
constexpr double greatestRoll = 0.03;
constexpr int iterationsOfFit = 30;

double lightIn(const Array<float>& shares, Index plane) {
  const Index area = shares.shape().width * shares.shape().height;
  return std::accumulate(shares.row(0, plane), shares.row(0, plane) + area, 0.0);
}

// The sum over the 3 × 3 × 3 poses about each.
Array<float> neighbourhoods(Array<float> local) {
  const Shape shape = local.shape();
  for (const Index stride : {Index{1}, shape.width, shape.width * shape.width}) {
    const Array<float> along = local;
    for (Index i = stride; i < local.size(); ++i) {
      local[i] += along[i - stride];
      local[i - stride] += along[i];
    }
  }
  return local;
}

}  // namespace

// ½ kᵀAk − bᵀk for one patch. The edges are known only up to a gain, so b is scaled to suit the sum
// of the present kernel.
struct CameraPoses::PatchProblem {
  PatchProblem(const PatchEvidence& patch, const KernelPenalties& penalties)
      : place(patch.place),
        normal(patch.equations, penalties.roughness, penalties.ridge),
        pull(patch.equations.correlation) {
    const auto sparsity = static_cast<float>(penalties.sparsity * std::ranges::max(pull));
    for (float& value : pull) value -= sparsity;
    const double gain = dot(patch.kernel, pull) / dot(patch.kernel, normal(patch.kernel));
    weight = gain > 0 ? static_cast<float>(patch.weight / energyOf(patch.equations)) : 0;
    for (float& value : pull) value = gain > 0 ? static_cast<float>(value / gain) : 0;
  }

  Place place;
  NormalMatrix normal;
  Kernel pull;  // b.
  float weight = 0;
};

CameraPoses::CameraPoses(const Kernel& kernel, double scale, Place origin, double reach)
    : scale_(scale), origin_(origin), reach_(reach), shares_(kernel) {}

Place CameraPoses::shiftOf(Index plane, Place place) const {
  return Place(0, planeStep * (plane - level_ - meanPlane_) / reach_) * (place - origin_) -
         meanShift_;
}

Index CameraPoses::side(double share) const {
  const double planes = std::max(level_, shares_.shape().depth - 1 - level_) + std::abs(meanPlane_);
  return shares_.shape().width +
         2 * static_cast<Index>(std::ceil(share * planeStep * planes + std::abs(meanShift_)));
}

Kernel CameraPoses::spread(const Array<float>& shares, Place place, Index side) const {
  Kernel kernel(Shape{side, side});
  for (Index plane = 0; plane < shares.shape().depth; ++plane) {
    addShifted(shares.row(0, plane), shares.shape().width, shiftOf(plane, place), 1, kernel.data(),
               side);
  }
  return kernel;
}

double CameraPoses::roll() const {
  double mean = 0, square = 0;
  for (Index plane = 0; plane < shares_.shape().depth; ++plane) {
    mean += lightIn(shares_, plane) * plane;
    square += lightIn(shares_, plane) * plane * plane;
  }
  return std::sqrt(std::max(square - mean * mean, 0.0)) * planeStep / (reach_ * scale_);
}

void CameraPoses::zoomTo(double scale) {
  const double zoom = scale / std::exchange(scale_, scale);
  const Shape old = shares_.shape();
  const auto planesFor = [&](Index count) { return static_cast<Index>(std::ceil(count * zoom)); };
  const Index level = planesFor(level_);
  const Index side = 2 * planesFor(old.width / 2 + 1) + 1;
  Array<float> shares({side, side, level + 1 + planesFor(old.depth - 1 - level_)});
  for (Index plane = 0; plane < old.depth; ++plane) {
    const double light = lightIn(shares_, plane);
    if (!(light > 0)) continue;
    const Array<double> square(crop(shares_, {0, 0, plane, old.width, old.width}));
    const Kernel larger = kernelFrom(rescaled(square, zoom, {side, side}));
    const double place = level + (plane - level_) * zoom;
    for (Index near = 0; near < shares.shape().depth; ++near) {
      const double share = light * std::max(1 - std::abs(near - place), 0.0);
      if (share > 0)
        addShifted(larger.data(), side, {}, static_cast<float>(share), shares.row(0, near), side);
    }
  }
  shares_ = std::move(shares);
  level_ = level;
}

// The planes and the square are cut to the light, and then widened.
void CameraPoses::makeRoom(Index widest) {
  const Shape old = shares_.shape();
  Index first = old.depth, last = 0, reach = 0;
  for (Index i = 0; i < shares_.size(); ++i) {
    if (shares_[i] <= 0) continue;
    const Index plane = i / (old.width * old.width);
    first = std::min(first, plane);
    last = std::max(last, plane);
    reach = std::max({reach, std::abs(i % old.width - old.width / 2),
                      std::abs(i / old.width % old.width - old.width / 2)});
  }
  const auto most = static_cast<Index>(greatestRoll * reach_ * scale_ / planeStep) + 1;
  first = std::max(std::min(first, level_) - 1, level_ - most);
  last = std::min(std::max(last, level_) + 1, level_ + most);
  const Index side = std::min(2 * (reach + 2) + 1, widest);
  Array<float> shares({side, side, last - first + 1});
  for (Index plane = std::max<Index>(first, 0); plane <= std::min(last, old.depth - 1); ++plane)
    addShifted(shares_.row(0, plane), old.width, {}, 1, shares.row(0, plane - first), side);
  shares_ = std::move(shares);
  level_ -= first;
}

Array<float> CameraPoses::gradientAt(const Array<float>& shares,
                                     std::vector<PatchProblem>& problems, float pull) const {
  std::vector<Kernel> slopes(problems.size());
  parallelFor(std::ssize(problems), [&](Index index, int) {
    PatchProblem& problem = problems[index];
    slopes[index] = problem.normal(spread(shares, problem.place, sideOf(problem.pull)));
    for (Index i = 0; i < problem.pull.size(); ++i) slopes[index][i] -= pull * problem.pull[i];
  });
  Array<float> gradient(shares.shape());
  parallelFor(shares.shape().depth, [&](Index plane, int) {
    for (std::size_t index = 0; index < problems.size(); ++index) {
      addShifted(slopes[index].data(), sideOf(slopes[index]),
                 -shiftOf(plane, problems[index].place), problems[index].weight,
                 gradient.row(0, plane), shares.shape().width);
    }
  });
  return gradient;
}

// The poses lie along a thin path, so each gets a step in proportion to the light at and around it,
// as in scaled gradient projection. The power method finds how long the steps may be.
Array<float> CameraPoses::steplengths(std::vector<PatchProblem>& problems) const {
  Array<float> metric = neighbourhoods(shares_);
  for (Index i = 0; i < metric.size(); ++i) metric[i] = shares_[i] + 0.1F * metric[i];
  const float floor = 0.02F * std::ranges::max(metric);
  for (float& value : metric) value += floor;
  Array<float> mode = metric;
  double curvature = 0;
  for (int count = 0; count < 4; ++count) {
    const Array<float> product = gradientAt(mode, problems, 0);
    double above = 0, below = 0;
    for (Index i = 0; i < mode.size(); ++i) {
      above += metric[i] * product[i] * product[i];
      below += mode[i] * product[i];
    }
    if (!(below > 0)) return {};
    curvature = above / below;
    for (Index i = 0; i < mode.size(); ++i)
      mode[i] = static_cast<float>(metric[i] * product[i] / curvature);
  }
  for (float& value : metric) value = static_cast<float>(value / (1.2 * curvature));
  return metric;
}

void CameraPoses::fit(const std::vector<PatchEvidence>& patches, const KernelPenalties& penalties) {
  std::vector<PatchProblem> problems;
  problems.reserve(patches.size());
  for (const PatchEvidence& patch : patches) problems.emplace_back(patch, penalties);
  const Array<float> steps = steplengths(problems);
  if (steps.empty()) return;
  // The slope of the penalty Σ log(share + faint), which removes faint poses and spares bright
  // ones.
  Array<float> clearing = shares_;
  const float faint = 0.1F * std::ranges::max(shares_);
  for (float& value : clearing) value = 0.15F * faint * faint / (value + faint);
  const auto penalisedGradientAt = [&](const Array<float>& shares) {
    Array<float> gradient = gradientAt(shares, problems, 1);
    for (Index i = 0; i < gradient.size(); ++i) gradient[i] += clearing[i];
    return gradient;
  };
  Array<float> shares = nonnegativeFit(shares_, penalisedGradientAt, steps, iterationsOfFit);
  // The poses whose neighbourhood is faint are dropped, and the rest are scaled to sum to 1.
  const Array<float> local = neighbourhoods(shares);
  const float floor = 0.03F * std::ranges::max(local);
  double sum = 0;
  for (Index i = 0; i < local.size(); ++i) sum += shares[i] *= local[i] > floor ? 1 : 0;
  if (!(sum > 0) || !std::isfinite(sum)) return;
  for (Index i = 0; i < shares.size(); ++i) shares_[i] = static_cast<float>(shares[i] / sum);
}

void CameraPoses::centre() {
  const Index width = shares_.shape().width;
  Place shift;
  for (Index i = 0; i < shares_.size(); ++i) {
    const Index x = i % width - width / 2, y = i / width % width - width / 2;
    const Index plane = i / (width * width) - level_;
    shift += static_cast<double>(shares_[i]) * Place(x, y);
    meanPlane_ += shares_[i] * static_cast<double>(plane);
  }
  // Whole pixels, since a fraction would widen the kernels.
  meanShift_ = {std::round(shift.real()), std::round(shift.imag())};
}

}  // namespace proxlens
