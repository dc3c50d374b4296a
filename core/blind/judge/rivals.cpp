#include "core/blind/judge/rivals.h"

#include <cmath>
#include <numeric>

#include "core/array/parallel.h"
#include "core/base/rounding.h"
#include "core/blind/search/kernel_search.h"
#include "core/estimate/psf/shape_fit.h"

namespace proxlens {
namespace {

// The share of the total time that the search for free kernels takes.
constexpr double searchShare = 0.6;
// A kernel that spreads less than this may be mere softness.
constexpr double softSpread = 4;
// A rival that is doubted this much more than the best is not tried in linear light.
constexpr double farBehind = 0.4;

constexpr Index spectrumSide = 640;
constexpr Index frequenciesToFit = 2500;
constexpr Index frequenciesToCompare = 7500;

constexpr double workingRadius = 7;
constexpr double leastWorkingSide = 224;
// The disc's misfit must be this far below the streak's and no blur's. Shake seldom achieves that.
constexpr double clearMargin = 0.02;

// The rival for a parametric PSF whose sizes are in pixels of the working scale.
Rival formulaRival(Choice psf, double scale) {
  Kernel kernel = trimmed(kernelFrom(makePsf(psf)));
  for (const char* key : {"radius", "length", "sigma"}) {
    if (!psf.has(key)) continue;
    const double size = roundedToDigits(psf.number(key).value_or(0) / scale, 3);
    psf.set(key, std::min(size, psf.entry().find(key)->maximum));
  }
  return {psf, Light::stored, std::move(kernel)};
}

// Of the part of the scene with the most detail.
PowerSpectrum powerSpectrumOf(const Scene& scene, Light light, double scale) {
  return {Array<double>(scene.view(light, scale, spectrumSide).grey), frequenciesToCompare};
}

// The disc and then the streak that the power spectrum suggests.
std::vector<Rival> discAndStreak(const Scene& scene, double scale, const std::stop_token& stop) {
  const Array<double> grey(scene.view(Light::stored, scale, spectrumSide).grey);
  const auto fitted = [&](const Choice& psf) {
    return formulaRival(fitShape(psf, grey, {.stop = stop}, frequenciesToFit).choice, scale);
  };
  return {fitted(choiceOf(diskKind)), fitted(choiceOf(motionKind))};
}

// A smaller working scale, where the fitted disc and streak clearly show a wide defocus. Such a
// picture has no fine detail to lose, and the networks were trained on smaller discs only.
std::optional<double> scaleForDefocus(const Scene& scene, double scale,
                                      const std::vector<Rival>& shapes) {
  const double smaller = std::max(workingRadius / shapes[0].psf.number("radius").value_or(1),
                                  leastWorkingSide / scene.shortSide());
  if (smaller > 0.75 * scale) return std::nullopt;
  const PowerSpectrum spectrum = powerSpectrumOf(scene, Light::stored, scale);
  const double otherwise =
      std::min(spectralMisfit(spectrum, pointKernel()), spectralMisfit(spectrum, shapes[1].kernel));
  if (spectralMisfit(spectrum, shapes[0].kernel) > otherwise - clearMargin) return std::nullopt;
  return smaller;
}

bool fits(const Rival& formula, const SizeLimit& limit) {
  if (!limit.side) return true;
  const Shape shape = makePsf(formula.psf).shape();
  return std::max(shape.width, shape.height) <= limit.on(1);
}

// The rivals in one light, all tried on one view.
class Contest {
 public:
  Contest(const Scene& scene, Light light, double scale, Index side, const std::stop_token& stop)
      : light_(light),
        level_(scene.view(light, scale, viewSide(side, true)), side),
        spectrum_(powerSpectrumOf(scene, light, scale)),
        stop_(stop) {
    enter({choiceOf(noPsf), light, pointKernel()});
  }

  void enter(Rival rival) {
    rival.light = light_;
    if (!stop_.stop_requested()) {
      rival.cues = cuesOf(level_, rival.kernel);
      rival.misfit = spectralMisfit(spectrum_, rival.kernel);
    }
    rivals_.push_back(std::move(rival));
  }

  // Refines `start` as a free kernel, and adds the result as a rival.
  void enterRefined(const Kernel& start, Index widest) {
    Track track{.light = light_, .kernel = start};
    improve(track, level_, std::min(roomFor(start), widest), 3, stop_);
    enter({.kernel = track.kernel});
  }

  // The least doubted blur.
  Rival leader() const {
    return *std::ranges::min_element(rivals_.begin() + 1, rivals_.end(), {},
                                     [](const Rival& rival) { return rival.cues.doubt; });
  }

  const std::vector<Rival>& rivals() const { return rivals_; }
  const Level& level() const { return level_; }

 private:
  Light light_;
  Level level_;
  PowerSpectrum spectrum_;
  std::stop_token stop_;
  std::vector<Rival> rivals_;
};

// Kernels are estimated more reliably on the stored values, and are good starts in linear light.
void enterInLinearLight(Contest& contest, const std::vector<Rival>& stored, const Rival& leader,
                        const FreeKernels& found, Index widest) {
  const double mostDoubt = leader.cues.doubt + farBehind;
  const double leastMisfit = std::ranges::min(stored, {}, &Rival::misfit).misfit;
  for (const Rival& rival : stored) {
    const bool isShape = !isNoBlur(rival.psf) && !isFreeKernel(rival.psf);
    const bool keepsUp = rival.cues.doubt < mostDoubt || rival.misfit < leastMisfit + 0.005;
    if (isShape && keepsUp) contest.enter(rival);
  }
  for (const Track& track : found.tracks) {
    if (track.light == Light::linear) contest.enter({.kernel = track.kernel});
  }
  contest.enterRefined(leader.kernel, widest);
}

}  // namespace

double bytesToGatherRivals(const Shape& picture) {
  constexpr double sceneBytes = 20;
  constexpr double levelBytes = 330;
  const double pixels = picture.voxels();
  const double view = std::min(pixels, std::pow(viewSide(picture.width, true), 2));
  return sceneBytes * pixels + mostLevelsAtOnce * levelBytes * view;
}

Rivals gatherRivals(const Scene& scene, const Progress& progress, const SizeLimit& limit) {
  const double scale = firstScale(scene);
  std::vector<Rival> shapes = discAndStreak(scene, scale, progress.stop);
  const FreeKernels found = searchKernels(
      scene, fits(shapes[0], limit) ? scaleForDefocus(scene, scale, shapes) : std::nullopt, limit,
      {[&](double done) { progress.report(done * searchShare); }, progress.psfImproved,
       progress.stop});
  if (found.scale != scale) shapes = discAndStreak(scene, found.scale, progress.stop);
  const Index side = std::max<Index>(sideOf(found.tracks[0].kernel), 9);
  Contest stored(scene, Light::stored, found.scale, side, progress.stop);
  for (const Rival& shape : shapes) {
    if (fits(shape, limit)) stored.enter(shape);
  }
  for (const Track& track : found.tracks) stored.enter({.kernel = track.kernel});
  // Where the best kernel is small, a Gaussian of the same spread is tried too.
  if (const Spread spread = spreadOf(stored.leader().kernel); spread.longest < softSpread) {
    const double sigma = std::max(std::sqrt(spread.longest * spread.shortest), 0.7);
    const Rival soft = formulaRival(choiceOf(gaussianKind).set("sigma", sigma), found.scale);
    if (fits(soft, limit)) stored.enter(soft);
  }
  progress.report((1 + searchShare) / 2);

  const std::vector<Rival> firstRound = stored.rivals();
  const Rival leader = stored.leader();
  const Index widest = limit.on(found.scale);
  std::vector<Rival> linear;
  parallelFor(std::ssize(scene.lights()), [&](Index index, int) {
    if (index == 0) return stored.enterRefined(leader.kernel, widest);
    Contest contest(scene, Light::linear, found.scale, side, progress.stop);
    enterInLinearLight(contest, firstRound, leader, found, widest);
    linear = contest.rivals();
  });

  const Array<float>& clipped = stored.level().clipped();
  const Index detailSide = std::max<Index>(3 * sideOf(leader.kernel), 120);
  Rivals rivals{.all = stored.rivals(),
                .streak = found.streak,
                .limit = limit,
                .scale = found.scale,
                .noise = stored.level().noise(),
                .clipped = std::accumulate(clipped.begin(), clipped.end(), 0.0) / clipped.size(),
                .detail = scene.detail(static_cast<Index>(detailSide / found.scale))};
  rivals.all.insert(rivals.all.end(), linear.begin(), linear.end());
  return rivals;
}

}  // namespace proxlens
