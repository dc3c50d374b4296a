#include "core/estimate/psf/shape_fit.h"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "core/array/parallel.h"
#include "core/base/bessel.h"
#include "core/estimate/psf/edge_width.h"
#include "core/estimate/psf/spectrum.h"
#include "core/psf/catalogue.h"

namespace proxlens {
namespace {

using std::numbers::pi;

// A disc has a diameter for its length, and no angle.
struct Guess {
  double length = 1;
  double degrees = 0;
  double misfit = HUGE_VAL;
};
using Misfit = FunctionRef<double(const Guess&)>;

// How much the transfer function's zeros are smoothed out: a little for any real defocus or shake,
// and more where they lie closer together than the tiles resolve.
double fillOfZeros(double length, const PowerSpectrum& spectrum) {
  return 0.02 + std::min(0.45, 2.5 * std::pow(length / spectrum.side(), 2));
}

double diskMisfit(const PowerSpectrum& spectrum, const Guess& disk, double fill) {
  return spectrum.misfit([&](Frequency frequency) {
    const double squared = frequency.x * frequency.x + frequency.y * frequency.y;
    const double phase = pi * disk.length * std::sqrt(squared);
    const double envelope = 1 / (1 + pi / 8 * phase * phase * phase);
    // The last factor is the pixel's own area.
    return std::lerp(std::pow(2 * besselJ1(phase) / phase, 2), envelope, 2 * fill) *
           std::exp(-pi * pi * squared / 3);
  });
}

double motionMisfit(const PowerSpectrum& spectrum, const Guess& line, double fill) {
  const double alongX = line.length * std::cos(line.degrees * pi / 180);
  const double alongY = -line.length * std::sin(line.degrees * pi / 180);
  return spectrum.misfit([&](Frequency frequency) {
    const double phase = pi * std::abs(frequency.x * alongX + frequency.y * alongY) + 1e-9;
    return std::lerp(std::pow(std::sin(phase) / phase, 2), 1 / (1 + 2 * phase * phase), 2 * fill);
  });
}

// The numbers from here to edgeMisfit were fitted on small regions of simulated and real
// photographs, and of text. Chance moves a misfit by about 1/√pixels, so they are in that unit.
// Zeros are there if they lower the misfit by this much.
constexpr double evidentZeros = 0.5;
// The weights of a blur that is smaller than the edges say, and of one that is larger. The spectrum
// favours large discs, whose zeros lie too close to be missed. A streak leaves thin lines with
// sharp ends, so it may well be longer, and beyond some octaves the edges say no more.
constexpr double tooSmall = 2.6;
constexpr double tooLargeDisk = 7;
constexpr double tooLongStreak = 0.5;
constexpr double mostOctavesOfStreak = 1.5;
constexpr double varianceOfSharpEdges = 0.4;

// A disc or a streak softens an edge as a Gaussian of about a quarter of its length does.
double edgeMisfit(double length, bool disk, double sigma) {
  const double expected =
      std::max(4 * std::sqrt(std::max(sigma * sigma - varianceOfSharpEdges, 0.0)), 1.0);
  const double excess = std::log2(length / expected);
  const double octaves = std::abs(disk ? excess : std::min(excess, mostOctavesOfStreak));
  const double weight = length < expected ? tooSmall : disk ? tooLargeDisk : tooLongStreak;
  return weight * (octaves < 1 ? octaves * octaves : 2 * octaves - 1);
}

// Scores the candidates, and sorts them best first.
void rank(std::vector<Guess>& candidates, Misfit misfit, const Progress& progress) {
  parallelFor(static_cast<Index>(candidates.size()), [&](Index i, int) {
    if (!progress.stop.stop_requested()) candidates[i].misfit = misfit(candidates[i]);
  });
  std::ranges::stable_sort(candidates, {}, &Guess::misfit);
}

// A compass search on the streak's end point, or the disc's diameter, with a shrinking step.
Guess refined(Guess best, bool freeLength, bool freeAngle, Misfit misfit,
              const Progress& progress) {
  double step = std::max(0.5, 0.02 * best.length);
  for (int round = 0; round < 30 && step > 0.04; ++round) {
    std::vector<Guess> moves;
    for (const double move : {-step, step}) {
      if (freeLength) moves.push_back({std::max(best.length + move, 1.0), best.degrees});
      if (freeAngle) moves.push_back({best.length, best.degrees + move / best.length * 180 / pi});
    }
    rank(moves, misfit, progress);
    if (moves.front().misfit < best.misfit) {
      best = moves.front();
    } else {
      step /= 2;
    }
  }
  return best;
}

std::vector<Guess> lengthsUpTo(double longest, double degrees) {
  std::vector<Guess> candidates{{1, degrees}};
  while (candidates.back().length < longest) {
    const double last = candidates.back().length;
    candidates.push_back({last + std::max(0.4, 0.035 * last), degrees});
  }
  return candidates;
}

// The deepest local minima of the cepstrum.
std::vector<Guess> cepstralStreaks(const PowerSpectrum& spectrum, double longest) {
  const Array<double> cepstrum = spectrum.cepstrum();
  const Index side = spectrum.side();
  const auto at = [&](Index x, Index y) { return cepstrum((x + side) % side, (y + side) % side); };
  const auto reach = static_cast<Index>(longest);
  std::vector<Guess> pits;
  for (Index y = 0; y <= reach; ++y) {
    for (Index x = y == 0 ? 1 : -reach; x <= reach; ++x) {
      const double length = std::hypot(x, y);
      const double around = std::min({at(x - 1, y), at(x + 1, y), at(x, y - 1), at(x, y + 1)});
      if (length >= 2 && length <= longest && at(x, y) < around) {
        pits.push_back({length, std::atan2(-y, x) * 180 / pi, at(x, y)});
      }
    }
  }
  std::ranges::stable_sort(pits, {}, &Guess::misfit);
  pits.resize(std::min<std::size_t>(pits.size(), 12));
  return pits;
}

std::vector<Guess> streaksToTry(const Choice& choice, const PowerSpectrum& spectrum, double longest,
                                Misfit misfit, const Progress& progress) {
  if (const auto degrees = choice.number("angle")) return lengthsUpTo(longest, *degrees);
  const std::optional<double> length = choice.number("length");
  std::vector<Guess> turns;
  for (const double trial : length ? std::vector{*length} : std::vector{4.0, 10.0, 25.0}) {
    const int count = std::clamp(static_cast<int>(2 * trial), 12, 180);
    for (int turn = 0; turn < count; ++turn) turns.push_back({trial, 180.0 * turn / count});
  }
  if (length) return turns;
  // Noise may hide the zeros from the cepstrum, but not the direction in which power is lost.
  rank(turns, misfit, progress);
  std::vector<Guess> streaks =
      lengthsUpTo(longest, refined(turns.front(), false, true, misfit, progress).degrees);
  for (const Guess& pit : cepstralStreaks(spectrum, longest)) streaks.push_back(pit);
  return streaks;
}

double roundedTo(double value, double perUnit) {
  return std::round(value * perUnit) / perUnit + 0.0;  // The sum turns −0 into 0.
}

}  // namespace

PsfEstimate fitShape(const Choice& choice, const Array<double>& plane, const Progress& progress,
                     Index frequencies, bool byEdges) {
  const PowerSpectrum spectrum(plane, frequencies);
  const bool disk = choice.has("radius");
  const bool freeLength = disk || !choice.number("length");
  const bool freeAngle = !disk && !choice.number("angle");
  const double longest = 0.35 * spectrum.side();
  const auto filledMisfit = [&](const Guess& guess, double fill) {
    return disk ? diskMisfit(spectrum, guess, fill) : motionMisfit(spectrum, guess, fill);
  };
  const auto ofSpectrum = [&](const Guess& guess) {
    return filledMisfit(guess, fillOfZeros(guess.length, spectrum));
  };
  progress.report(0.1);
  std::vector<Guess> candidates =
      disk ? lengthsUpTo(longest, 0)
           : streaksToTry(choice, spectrum, longest, ofSpectrum, progress);
  progress.report(0.4);
  rank(candidates, ofSpectrum, progress);
  progress.report(0.7);
  const auto bestOfLeaders = [&](Misfit misfit) {
    Guess best = candidates.front();
    for (std::size_t i = 0; i < std::min<std::size_t>(candidates.size(), 3); ++i) {
      const Guess found = refined(candidates[i], freeLength, freeAngle, misfit, progress);
      if (found.misfit < best.misfit) best = found;
    }
    return best;
  };
  Guess best = bestOfLeaders(ofSpectrum);

  // A blur of two pixels has no zero below the highest frequency.
  const double chance = 1 / std::sqrt(plane.size());
  if (byEdges && freeLength && !progress.stop.stop_requested() &&
      (best.length <= 2 || filledMisfit(best, 0.5) - best.misfit < evidentZeros * chance)) {
    const EdgeWidths edges(plane);
    const auto ofEdges = [&](const Guess& guess) {
      const auto sigma = edges.sigma(disk ? std::nullopt : std::optional(guess.degrees));
      return sigma ? chance * edgeMisfit(guess.length, disk, *sigma) : 0;
    };
    for (Guess& candidate : candidates) candidate.misfit += ofEdges(candidate);
    std::ranges::stable_sort(candidates, {}, &Guess::misfit);
    best = bestOfLeaders([&](const Guess& guess) { return ofSpectrum(guess) + ofEdges(guess); });
  }

  PsfEstimate estimate{.choice = choice};
  if (disk) estimate.choice.set("radius", roundedTo(best.length / 2, 100));
  if (!disk && freeLength) estimate.choice.set("length", roundedTo(best.length, 10));
  // From −45° to 135°, so that a nearly level streak reads as a small angle.
  if (freeAngle)
    estimate.choice.set("angle", roundedTo(45 + std::remainder(best.degrees - 45, 180), 10));
  estimate.psf = makePsf(estimate.choice);
  if (freeLength) estimate.shareOfGreatest = best.length / longest;
  if (freeLength && best.length < 1.5) {
    estimate.warnings.push_back(
        fmt::format("No {} was found in the picture. If it is blurred, try the PSF 'blind'.",
                    disk ? "defocus" : "motion blur"));
  } else if (freeLength && best.length > 0.95 * longest) {
    estimate.warnings.push_back(fmt::format(
        "The fitted blur is as large as this picture can show, so it may be wrong. Give its {}.",
        disk ? "radius" : "length"));
  }
  return estimate;
}

}  // namespace proxlens
