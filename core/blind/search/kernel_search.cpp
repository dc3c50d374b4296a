#include "core/blind/search/kernel_search.h"

#include <atomic>
#include <cmath>
#include <numbers>

#include "core/array/parallel.h"

namespace proxlens {
namespace {

using std::numbers::sqrt2;

// All in pixels of the working scale.
constexpr double widestFrame = 150;
constexpr double narrowestFrame = 13;
constexpr double narrowestCartoonFrame = 20;
constexpr double firstSide = 5;  // A track begins at the scale on which its frame is this wide.
constexpr double frameRatio = 1.7;
// A kernel goes astray in a frame that only just holds it, so a limit binds on the finest scale
// alone.
constexpr double slack = 2;
constexpr double leastFramesAcross = 4.5;
// A larger picture is shrunk first, unless its blur then spreads too little to be seen well.
constexpr double workingSide = 1600;
constexpr double leastSpread = 4;
// A kernel's frame is up to six times its spread.
constexpr double smallFrame = 6 * leastSpread;

// Scales are counted in steps of √2 down from the working scale.
constexpr int coarsestScaleIndex = 9;
constexpr int firstContest = 2;
// From the finest scale up. Fewer steps cost decibels, and more tracks only time.
constexpr std::array<int, coarsestScaleIndex + 1> stepsOnScale{3, 3, 3, 5, 5, 5, 5, 5, 5, 5};
constexpr std::array<std::size_t, 4> keptOnScale{4, 4, 4, 7};

// The frame sizes of the cartoon's tracks alternate with those of the network's.
std::vector<Track> firstTracks(double widest) {
  std::vector<Track> tracks{{widest}};
  for (double frame = widest; frame > narrowestFrame; frame /= frameRatio) {
    if (frame < widest) tracks.push_back({frame});
    const double between = frame / 1.2;
    if (between > narrowestCartoonFrame) tracks.push_back({between, EdgeSource::cartoon});
  }
  return tracks;
}

class Search {
 public:
  Search(const Scene& scene, double scale, double widest, const SizeLimit& limit,
         const Progress& progress)
      : scene_(scene),
        scale_(scale),
        limit_(limit),
        progress_(progress),
        tracks_(firstTracks(std::min(
            {widest, scale * scene.shortSide() / leastFramesAcross, slack * limit.on(scale)}))) {}

  FreeKernels run(std::optional<LightStreak> streak) {
    for (int scaleIndex = coarsestScaleIndex; scaleIndex >= 0; --scaleIndex) {
      shrinking_ = std::exp2(-scaleIndex / 2.0);
      std::atomic<std::size_t> taken = 0;
      parallelFor(mostLevelsAtOnce, [&](Index, int) {
        for (std::size_t next = taken++; next < tracks_.size(); next = taken++)
          advance(tracks_[next], scaleIndex);
      });
      if (scaleIndex < std::ssize(keptOnScale) && (scaleIndex > 0 || scale_ < 1))
        keepBest(keptOnScale[scaleIndex]);
      progress_.report(std::pow(1 - scaleIndex / (coarsestScaleIndex + 1.0), 4));
      if (scaleIndex <= firstContest && progress_.psfImproved) {
        progress_.psfImproved(Array<double>(confined(
            centredOnMass(zoomed(tracks_[0].kernel, 1 / scale_ / shrinking_)), limit_.on(1))));
      }
    }
    if (streak) {
      *streak = {zoomed(streak->kernel, scale_ / streak->scale), scale_, streak->support};
      Track track{.light = scene_.lights().back(), .kernel = streak->kernel};
      if (sideOf(track.kernel) <= widestFrame && !progress_.stop.stop_requested())
        fit(tracks_.emplace_back(track), roomFor(track.kernel), true, 4);
    }
    return {std::move(tracks_), std::move(streak), scale_};
  }

 private:
  Level levelFor(Light light, Index side, bool finest) const {
    return {scene_.view(light, scale_ * shrinking_, viewSide(side, finest)), side};
  }

  // On the finest scale the kernel is held to the limit.
  void fit(Track& track, Index side, bool finest, int steps) const {
    if (finest) {
      track.kernel = confined(track.kernel, limit_.on(scale_));
      side = std::min(side, limit_.on(scale_));
    }
    Level level = levelFor(track.light, side, finest);
    improve(track, level, side, steps, progress_.stop);
  }

  void advance(Track& track, int scaleIndex) const {
    if (track.kernel.empty() && scaleIndex > firstContest && track.frame * shrinking_ < firstSide)
      return;
    // A cartoon track would never move away from a point kernel, so it starts from a 2 × 2 box.
    const Index box = track.source == EdgeSource::cartoon ? 2 : 1;
    track.kernel = track.kernel.empty() ? kernelFrom(Array<double>({box, box}, 1))
                                        : zoomed(track.kernel, sqrt2);
    if (progress_.stop.stop_requested()) return;
    Index side = std::max<Index>(std::lround(track.frame * shrinking_), 5) | 1;
    // At the finest scales the kernel's support is known, so its frame is fitted to that.
    if (scaleIndex < firstContest) side = std::min<Index>(roomFor(track.kernel), side * 1.2);
    fit(track, side, scaleIndex == 0, stepsOnScale[scaleIndex]);
  }

  // All are tried on the same part of the scene, so that their doubts can be compared.
  void keepBest(std::size_t most) {
    if (progress_.stop.stop_requested()) return;
    Index side = 7;
    for (const Track& track : tracks_) side = std::max(side, sideOf(track.kernel));
    if (std::ranges::any_of(tracks_, &Kernel::empty, &Track::kernel)) return;
    Level level = levelFor(Light::stored, side, false);
    for (Track& track : tracks_) track.doubt = level.predict(track.kernel).doubt;
    std::ranges::stable_sort(tracks_, {}, &Track::doubt);
    std::vector<Track> kept;
    for (Track& track : tracks_) {
      const auto repeats = [&](const Track& other) {
        return other.source == track.source && likeness(track.kernel, other.kernel) > 0.95;
      };
      // The network's doubt favours its own kernels, so the best track of each source is kept.
      const bool first = std::ranges::count(kept, track.source, &Track::source) == 0;
      if (first || (kept.size() < most && std::ranges::none_of(kept, repeats)))
        kept.push_back(std::move(track));
    }
    tracks_ = std::move(kept);
  }

  const Scene& scene_;
  double scale_;
  SizeLimit limit_;
  const Progress& progress_;
  std::vector<Track> tracks_;
  double shrinking_ = 1;  // Of the present scale, against the working scale.
};

}  // namespace

Index viewSide(Index kernelSide, bool finest) {
  const Index wanted = std::max<Index>(6 * kernelSide, finest ? 384 : 256);
  // These are lengths that FFTW is quick at.
  for (const Index side : {256, 320, 384, 512, 640}) {
    if (side >= wanted) return side;
  }
  return 768;
}

Index searchReduction(Index shortSide) {
  return static_cast<Index>(std::ceil(shortSide / workingSide));
}

double firstScale(const Scene& scene) {
  return 1.0 / searchReduction(scene.shortSide());
}

FreeKernels searchKernels(const Scene& scene, std::optional<double> givenScale,
                          const SizeLimit& limit, const Progress& progress) {
  const std::optional<LightStreak> streak = lightStreak(scene);
  const bool small = limit.on(firstScale(scene)) < smallFrame;
  const double scale = givenScale.value_or(small ? 1 : firstScale(scene));
  FreeKernels found = Search(scene, scale, widestFrame, limit, progress).run(streak);
  if (givenScale || scale == 1 || spreadOf(found.tracks[0].kernel).longest >= leastSpread)
    return found;
  return Search(scene, 1, std::min(smallFrame / scale, widestFrame), limit,
                {{}, progress.psfImproved, progress.stop})
      .run(streak);
}

}  // namespace proxlens
