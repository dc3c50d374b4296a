#include "core/base/random.h"

#include <cmath>
#include <numbers>

namespace proxlens {
namespace {

// Stirling's series, since std::lgamma writes a global and so races between threads.
double logFactorial(double count) {
  double shifted = count + 1;
  double divisor = 1;
  while (shifted < 12) divisor *= shifted++;
  const double series = (1 - (1 - 2 / (7 * shifted * shifted)) / (30 * shifted * shifted)) / 12;
  return (shifted - 0.5) * std::log(shifted) - shifted + 0.5 * std::log(2 * std::numbers::pi) +
         series / shifted - std::log(divisor);
}

}  // namespace

double Random::uniform() {
  return (static_cast<double>(engine_() >> 12) + 0.5) * 0x1p-52;
}

int Random::integer(int low, int high) {
  return low + static_cast<int>(uniform() * (high - low + 1));
}

// Box and Muller.
double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(uniform()));
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

double Random::cauchy() {
  return std::tan(std::numbers::pi * (uniform() - 0.5));
}

double Random::poisson(double mean) {
  if (!(mean > 0)) return 0;
  if (mean < 10) {
    const double limit = std::exp(-mean);
    int count = 0;
    for (double product = uniform(); product > limit; ++count) product *= uniform();
    return count;
  }
  // Beyond this the rejection test cancels badly, and the normal law is as good as exact.
  if (mean > 1e10) return std::round(mean + std::sqrt(mean) * normal());

  // Hörmann's transformed rejection with squeeze (PTRS).
  const double b = 0.931 + 2.53 * std::sqrt(mean);
  const double a = -0.059 + 0.02483 * b;
  const double hatScale = 1.1239 + 1.1328 / (b - 3.4);
  const double squeeze = 0.9277 - 3.6224 / (b - 2);
  while (true) {
    const double u = uniform() - 0.5;
    const double v = uniform();
    const double edge = 0.5 - std::abs(u);
    const double count = std::floor((2 * a / edge + b) * u + mean + 0.43);
    if (edge >= 0.07 && v <= squeeze) return count;
    if (count < 0 || (edge < 0.013 && v > edge)) continue;
    if (std::log(v * hatScale / (a / (edge * edge) + b)) <=
        count * std::log(mean) - mean - logFactorial(count)) {
      return count;
    }
  }
}

}  // namespace proxlens
