#include "core/blind/varying/patches.h"

#include <atomic>
#include <cmath>

#include "core/array/parallel.h"
#include "core/blind/search/kernel_search.h"
#include "core/operators/fourier_tiling.h"

namespace proxlens {
namespace {

constexpr Index mostPatchesAlong = 5;
// The side of a patch is at least this many kernels, and this many pixels.
constexpr double kernelsAcross = 4;
constexpr double leastPatchSide = 128;

// The energy of the differences beyond the noise, and where it lies. The rim is faded out later.
std::pair<double, Place> edgesOf(const View& view, Index rim) {
  const Shape& shape = view.grey.shape();
  double energy = 0, pixels = 0;
  Place moment;
  for (Index y = rim; y + 2 + rim < shape.height; ++y) {
    for (Index x = rim; x + 2 + rim < shape.width; ++x, ++pixels) {
      if (view.clipped(x, y) > 0 || (!view.missing.empty() && view.missing(x, y) > 0)) continue;
      const double here = view.grey(x, y);
      const double square =
          std::pow(view.grey(x + 2, y) - here, 2) + std::pow(view.grey(x, y + 2) - here, 2);
      energy += square;
      moment += square * Place(x + 0.5, y + 0.5);
    }
  }
  const double signal = energy / std::max(pixels, 1.0) - 8 * view.noise * view.noise;
  return {std::max(signal, 0.0), energy > 0 ? moment / energy : Place()};
}

}  // namespace

Patches::Patches(const Scene& scene, Light light, double scale, Index kernelSide,
                 std::stop_token stop)
    : kernelSide_(kernelSide), stop_(std::move(stop)) {
  const Shape& shape = scene.shape();
  const double shortSide = scale * scene.shortSide();
  side_ = static_cast<Index>(std::min(
      std::max({kernelsAcross * kernelSide, leastPatchSide, shortSide / 10}), 0.6 * shortSide));
  const Index quick = 4 * quickestLength(side_ * 9 / 40, false);
  side_ = quick <= shortSide ? quick : 4 * fastLength(side_ / 4);
  if (side_ > shortSide || side_ < 24) return;
  const auto source = static_cast<Index>(side_ / scale);
  // Their faded rims overlap.
  const auto countAlong = [&](Index length) {
    const double steps =
        (length - source) * scale / (side_ - 1.2 * std::min(kernelSide, side_ / 3));
    return std::clamp<Index>(std::lround(steps + 1.2), 2, mostPatchesAlong);
  };
  const Index across = countAlong(shape.width), down = countAlong(shape.height);
  double total = 0;
  for (Index i = 0; i < across * down; ++i) {
    const Region region{(shape.width - source) * (i % across) / (across - 1),
                        (shape.height - source) * (i / across) / (down - 1), 0, source, source};
    View view = scene.view(light, scale, region, {side_, side_});
    const auto [energy, middle] = edgesOf(view, std::min(kernelSide / 3, side_ / 4));
    if (!(energy > 0)) continue;
    // A patch with strong edges is surer, but none may rule the others.
    const double weight = std::pow(energy, 0.75);
    patches_.push_back({std::move(view), Place(region.x, region.y) + middle / scale, weight});
    total += weight;
  }
  for (Patch& patch : patches_) patch.weight /= total;
}

void Patches::forEach(FunctionRef<void(std::size_t, Level&)> visit) const {
  std::atomic<std::size_t> taken = 0;
  // As many pixels at once as the search for one kernel takes.
  const Index atOnce = mostLevelsAtOnce * std::max<Index>(512 * 512 / (side_ * side_), 1);
  parallelFor(atOnce, [&](Index, int) {
    for (std::size_t next = taken++; next < patches_.size() && !stop_.stop_requested();
         next = taken++) {
      runOnOneThread([&] {
        Level level(patches_[next].view, kernelSide_);
        visit(next, level);
      });
    }
  });
}

std::vector<PatchEvidence> Patches::observe(KernelField field, Index side) {
  std::vector<PatchEvidence> all(patches_.size());
  forEach([&](std::size_t index, Level& level) {
    Patch& patch = patches_[index];
    const Kernel kernel = framed(field(patch.place), side);
    Level::Prediction found =
        level.predict(kernel, patch.last.sharp.empty() ? nullptr : &patch.last);
    all[index] = {patch.place, kernel, level.equations(found.edges, side), patch.weight};
    patch.last.sharp = std::move(found.sharp);
  });
  std::erase_if(all, [](const PatchEvidence& one) {
    return one.kernel.empty() || !(energyOf(one.equations) > 0);
  });
  return all;
}

std::vector<Patches::Doubt> Patches::doubts(KernelField field, int looks) const {
  std::vector<Doubt> all(patches_.size());
  forEach([&](std::size_t index, Level& level) {
    const Patch& patch = patches_[index];
    const Kernel kernel = field(patch.place);
    Level::Prediction seen = level.predict(kernel);
    for (int look = 1; look < looks; ++look) seen = level.predict(kernel, &seen);
    all[index] = {patch.place, seen.doubt, patch.weight};
  });
  return all;
}

}  // namespace proxlens
