#include "core/blind/judge/rivals.h"

#include <cmath>
#include <numeric>

#include "core/array/parallel.h"
#include "core/blind/judge/formula_rivals.h"
#include "core/blind/search/kernel_search.h"
#include "core/psf/catalogue.h"

namespace proxlens {
namespace {

// The share of the total time that the search for free kernels takes.
constexpr double searchShare = 0.6;
// A kernel that spreads less than this may be mere softness.
constexpr double softSpread = 4;
// A rival that is doubted this much more than the best is not tried in linear light.
constexpr double farBehind = 0.4;

double doubtOf(const Rival& rival) {
  return rival.cues.doubt;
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
    enter({choiceOf(blindPsf), light_, track.kernel});
  }

  // The least doubted blurs that differ from each other.
  std::vector<Rival> leaders(std::size_t most) const {
    std::vector<Rival> ranked(rivals_.begin() + 1, rivals_.end());
    std::ranges::stable_sort(ranked, {}, doubtOf);
    std::vector<Rival> kept;
    for (const Rival& rival : ranked) {
      const auto repeats = [&](const Rival& other) {
        return likeness(rival.kernel, other.kernel) > 0.9;
      };
      if (kept.size() < most && std::ranges::none_of(kept, repeats)) kept.push_back(rival);
    }
    return kept;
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

// Where the best kernel is small, a Gaussian of the same spread is tried too.
void enterFirstRound(Contest& contest, const std::vector<Rival>& shapes, const FreeKernels& found,
                     const SizeLimit& limit) {
  const auto enterFormula = [&](const Rival& formula) {
    if (fits(formula, limit)) contest.enter(formula);
  };
  for (const Rival& shape : shapes) enterFormula(shape);
  for (const Track& track : found.tracks)
    contest.enter({choiceOf(blindPsf), Light::stored, track.kernel});
  const Spread spread = spreadOf(contest.leaders(1)[0].kernel);
  if (spread.longest < softSpread) {
    const double sigma = std::max(std::sqrt(spread.longest * spread.shortest), 0.7);
    enterFormula(formulaRival(choiceOf(gaussianKind).set("sigma", sigma), found.scale));
  }
}

// Kernels are estimated more reliably on the stored values, and are good starts in linear light.
void enterInLinearLight(Contest& contest, const std::vector<Rival>& stored,
                        const std::vector<Rival>& leaders, const FreeKernels& found, Index widest) {
  const double leastMisfit = std::ranges::min(stored, {}, &Rival::misfit).misfit;
  for (const Rival& rival : stored) {
    const bool isShape = !isNoBlur(rival.psf) && !isFreeKernel(rival.psf);
    const bool keepsUp =
        doubtOf(rival) < doubtOf(leaders[0]) + farBehind || rival.misfit < leastMisfit + 0.005;
    if (isShape && keepsUp) contest.enter(rival);
  }
  for (const Track& track : found.tracks) {
    if (track.light == Light::linear)
      contest.enter({choiceOf(blindPsf), Light::linear, track.kernel});
  }
  for (const Rival& leader : leaders) {
    if (doubtOf(leader) < doubtOf(leaders[0]) + farBehind)
      contest.enterRefined(leader.kernel, widest);
  }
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
  enterFirstRound(stored, shapes, found, limit);
  progress.report((1 + searchShare) / 2);

  const std::vector<Rival> firstRound = stored.rivals();
  const std::vector<Rival> leaders = stored.leaders(2);
  const Index widest = limit.on(found.scale);
  std::vector<Rival> linear;
  parallelFor(std::ssize(scene.lights()), [&](Index index, int) {
    if (index == 0) return stored.enterRefined(leaders[0].kernel, widest);
    Contest contest(scene, Light::linear, found.scale, side, progress.stop);
    enterInLinearLight(contest, firstRound, leaders, found, widest);
    linear = contest.rivals();
  });

  const Array<float>& clipped = stored.level().clipped();
  const Index detailSide = std::max<Index>(3 * sideOf(leaders[0].kernel), 120);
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
