#include "core/estimate/psf/shape_fit.h"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "core/array/parallel.h"
#include "core/base/bessel.h"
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

double diskMisfit(const PowerSpectrum& spectrum, const Guess& disk) {
  const double fill = fillOfZeros(disk.length, spectrum);
  return spectrum.misfit([&](Frequency frequency) {
    const double squared = frequency.x * frequency.x + frequency.y * frequency.y;
    const double phase = pi * disk.length * std::sqrt(squared);
    const double envelope = 1 / (1 + pi / 8 * phase * phase * phase);
    // The last factor is the pixel's own area.
    return std::lerp(std::pow(2 * besselJ1(phase) / phase, 2), envelope, 2 * fill) *
           std::exp(-pi * pi * squared / 3);
  });
}

double motionMisfit(const PowerSpectrum& spectrum, const Guess& line) {
  const double fill = fillOfZeros(line.length, spectrum);
  const double alongX = line.length * std::cos(line.degrees * pi / 180);
  const double alongY = -line.length * std::sin(line.degrees * pi / 180);
  return spectrum.misfit([&](Frequency frequency) {
    const double phase = pi * std::abs(frequency.x * alongX + frequency.y * alongY) + 1e-9;
    return std::lerp(std::pow(std::sin(phase) / phase, 2), 1 / (1 + 2 * phase * phase), 2 * fill);
  });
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
                     Index frequencies) {
  const PowerSpectrum spectrum(plane, frequencies);
  const bool disk = choice.has("radius");
  const auto misfit = [&](const Guess& candidate) {
    return disk ? diskMisfit(spectrum, candidate) : motionMisfit(spectrum, candidate);
  };
  const bool freeLength = disk || !choice.number("length");
  const bool freeAngle = !disk && !choice.number("angle");
  const double longest = 0.35 * spectrum.side();
  progress.report(0.1);
  std::vector<Guess> candidates =
      disk ? lengthsUpTo(longest, 0) : streaksToTry(choice, spectrum, longest, misfit, progress);
  progress.report(0.4);
  rank(candidates, misfit, progress);
  progress.report(0.7);
  candidates.resize(std::min<std::size_t>(candidates.size(), 3));
  for (Guess& candidate : candidates) {
    candidate = refined(candidate, freeLength, freeAngle, misfit, progress);
  }
  const Guess best = std::ranges::min(candidates, {}, &Guess::misfit);

  PsfEstimate estimate{.choice = choice};
  if (disk) estimate.choice.set("radius", roundedTo(best.length / 2, 100));
  if (!disk && freeLength) estimate.choice.set("length", roundedTo(best.length, 10));
  // From −45° to 135°, so that a nearly level streak reads as a small angle.
  if (freeAngle)
    estimate.choice.set("angle", roundedTo(45 + std::remainder(best.degrees - 45, 180), 10));
  estimate.psf = makePsf(estimate.choice);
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
