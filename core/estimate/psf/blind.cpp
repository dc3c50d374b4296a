#include "core/estimate/psf/blind.h"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <utility>

#include "core/base/error.h"
#include "core/estimate/noise/noise_blocks.h"
#include "core/estimate/plane.h"
#include "core/estimate/psf/blind_level.h"
#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/image/image.h"
#include "core/psf/shapes.h"

namespace proxlens {
namespace {

constexpr double scaleStep = 1.3;
constexpr int iterations = 30;  // At each scale.

Index kernelSize(const Choice& choice, const Shape& image) {
  const Index side = std::min(image.width, image.height);
  const std::optional<double> given = choice.number("size");
  if (!given) return std::min(std::clamp<Index>(side / 12, 31, 75), side / 3) | 1;
  if (2 * *given > side) {
    throw InputError(
        fmt::format("blind: a size of {:g} is too large for a picture of {}. Give at most {}.",
                    *given, describe(image), side / 2));
  }
  return static_cast<Index>(*given) | 1;
}

// The part of the picture to work on, with clipped pixels dropped and a contrast of about 1.
Array<double> workingPlane(const Array<double>& data, Index size) {
  const Array<double> grey = greyOf(data);
  const Index side = std::clamp<Index>(7 * size, 320, 1024);
  const Region region = informativeRegion(grey, side, std::max<Index>(size / 4, 1));
  Array<double> plane = crop(grey, region);
  const std::vector<double> values = finiteValues(plane);
  const double low = quantile(values, 0.005);
  const Range range = finiteRange(plane);
  const double contrast = std::max(quantile(values, 0.995) - low, 0.1 * (range.high - range.low));
  for (double& value : plane) value = contrast > 0 ? (value - low) / contrast : 0;

  // A flat tone that fills much of the picture is paper or backdrop, not a clipped highlight.
  const double clipped = clippingLevel(data);
  const Array<double> part = crop(data, region);
  if (std::ranges::count(part, clipped) < part.size() / 10) {
    for (Index i = 0; i < part.size(); ++i) {
      if (part[i] == clipped) plane[i % plane.size()] = NAN;
    }
  }
  return plane;
}

// Moves the kernel by whole pixels so that its centre of mass is in the middle.
Array<double> centred(const Array<double>& kernel) {
  const Index size = kernel.shape().width;
  double meanX = 0;
  double meanY = 0;
  for (Index y = 0; y < size; ++y) {
    for (Index x = 0; x < size; ++x) {
      meanX += x * kernel(x, y);
      meanY += y * kernel(x, y);
    }
  }
  const Index shiftX = std::lround(meanX) - size / 2;
  const Index shiftY = std::lround(meanY) - size / 2;
  Array<double> moved(kernel.shape());
  for (Index y = std::max<Index>(-shiftY, 0); y < size - std::max<Index>(shiftY, 0); ++y) {
    for (Index x = std::max<Index>(-shiftX, 0); x < size - std::max<Index>(shiftX, 0); ++x) {
      moved(x, y) = kernel(x + shiftX, y + shiftY);
    }
  }
  return normalised(std::move(moved));
}

// Drops the specks that noise leaves: the kernel's connected components that hold little light.
Array<double> withoutSpecks(const Array<double>& kernel) {
  const Index size = kernel.shape().width;
  const double faint = 0.03 * finiteRange(kernel).high;
  Array<double> kept(kernel.shape());
  std::vector<bool> seen(kernel.size());
  for (Index seed = 0; seed < kernel.size(); ++seed) {
    if (seen[seed] || kernel[seed] <= faint) continue;
    seen[seed] = true;
    std::vector<Index> island{seed};
    double light = 0;
    for (std::size_t next = 0; next < island.size(); ++next) {
      const Index at = island[next];
      light += kernel[at];
      // A faint neighbour joins the component, but the flood fill does not continue from it.
      if (kernel[at] <= faint) continue;
      for (Index y = std::max<Index>(at / size - 1, 0); y <= std::min(at / size + 1, size - 1);
           ++y) {
        for (Index x = std::max<Index>(at % size - 1, 0); x <= std::min(at % size + 1, size - 1);
             ++x) {
          if (!seen[y * size + x]) island.push_back(y * size + x);
          seen[y * size + x] = true;
        }
      }
    }
    if (light < 0.03) continue;
    for (const Index at : island) kept[at] = kernel[at];
  }
  return finiteRange(kept).high > 0 ? normalised(std::move(kept)) : kernel;
}

// One narrow spot, with no more than a faint haze around it: what a lens in focus leaves.
bool isOneSpot(const Array<double>& kernel) {
  const Index size = kernel.shape().width;
  const Index peak = std::ranges::max_element(kernel) - kernel.begin();
  double core = 0;
  double farthest = 0;
  for (Index i = 0; i < kernel.size(); ++i) {
    const Index squared = (i % size - peak % size) * (i % size - peak % size) +
                          (i / size - peak / size) * (i / size - peak / size);
    if (squared <= 2) core += kernel[i];
    if (squared > 4) farthest = std::max(farthest, kernel[i]);
  }
  return core > 0.35 && kernel[peak] > 0.24 * core && farthest < 0.25 * kernel[peak];
}

bool fillsItsFrame(const Array<double>& kernel) {
  const Index inner = kernel.shape().width - 2;
  const Array<double> inside = crop(kernel, {.x = 1, .y = 1, .width = inner, .height = inner});
  return std::accumulate(inside.begin(), inside.end(), 0.0) < 0.98;
}

Array<double> pointKernel(Index size) {
  Array<double> kernel(Shape{size, size});
  kernel(size / 2, size / 2) = 1;
  return kernel;
}

// Coarse scales can mistake a sharp scene's shapes for blur, so this uses the finest scale alone.
bool staysOneSpot(const Array<double>& plane, Index size, double noise, const Progress& progress) {
  BlindLevel solver(plane, gaussianPsf(0.7, std::min<Index>(size, 15)), noise);
  for (int done = 0; done < iterations / 2 && !progress.stop.stop_requested(); ++done) {
    solver.iterate();
  }
  return isOneSpot(solver.kernel());
}

Array<double> coarseToFine(const Array<double>& plane, Index size, double noise,
                           const Progress& progress) {
  const int coarsest =
      std::max(0, static_cast<int>(std::ceil(std::log(size / 5) / std::log(scaleStep))));

  Array<double> kernel = gaussianPsf(0.5, 3);
  double scale = std::pow(scaleStep, -coarsest);
  const auto atFullScale = [&] { return normalised(rescaled(kernel, 1 / scale, {size, size})); };
  for (int level = coarsest; level >= 0 && !progress.stop.stop_requested(); --level) {
    const double before = std::exchange(scale, std::pow(scaleStep, -level));
    const Index width = static_cast<Index>(std::ceil(size * scale)) | 1;
    const Shape shrunk{static_cast<Index>((plane.shape().width - 2) * scale) - 1,
                       static_cast<Index>((plane.shape().height - 2) * scale) - 1};
    BlindLevel solver(level == 0 ? plane : rescaled(plane, scale, shrunk),
                      normalised(rescaled(kernel, scale / before, {width, width})),
                      noise * (level == 0 ? 1 : 0.67 * scale));
    for (int iteration = 1; iteration <= iterations && !progress.stop.stop_requested();
         ++iteration) {
      solver.iterate();
      kernel = solver.kernel();
      // Each level costs as much as all those before it.
      progress.report(scale * scale * (1 + 1.0 * iteration / iterations) / 2);
      if (progress.psfImproved) progress.psfImproved(atFullScale());
    }
    kernel = centred(withoutSpecks(solver.kernel()));
  }
  return atFullScale();
}

}  // namespace

PsfEstimate estimateBlind(const Choice& choice, const Array<double>& data,
                          const Progress& progress) {
  const Index size = kernelSize(choice, data.shape());
  const Array<double> plane = workingPlane(data, size);
  const double noise = robustDeviation(fineDifferences(plane));
  const bool steep = edgeSharpness(plane, noise) > 2.6;
  PsfEstimate estimate{steep && staysOneSpot(plane, size, noise, progress)
                           ? pointKernel(size)
                           : coarseToFine(plane, size, noise, progress),
                       choice};
  if (!choice.number("size")) estimate.choice.set("size", size);
  // A repeating pattern, such as a brick wall, can be mistaken for a kernel that fills its frame.
  const bool cramped = fillsItsFrame(estimate.psf);
  const bool doubtful = isOneSpot(estimate.psf) || (cramped && size >= 25);
  if (finiteRange(estimate.psf).high > 0.5 || (doubtful && steep)) {
    estimate.psf = pointKernel(size);
    estimate.warnings.emplace_back(
        "No blur was found, so none was removed. The picture may be sharp already.");
  } else if (cramped && !progress.stop.stop_requested()) {
    estimate.warnings.push_back(fmt::format(
        "The blur reaches the edge of its {0} by {0} kernel. Try blind with a larger size.", size));
  }
  return estimate;
}

}  // namespace proxlens
