#include "core/base/time_left.h"

#include <algorithm>
#include <cmath>

namespace proxlens {

std::optional<int> TimeLeft::after(std::string_view stage, double fraction, Clock::time_point now) {
  constexpr double leastSeconds = 1, leastAdvance = 0.03;
  if (stage != stage_ || fraction < last_ / 2) {
    stage_ = stage;
    began_ = now;
    first_ = fraction;
  }
  last_ = fraction;
  const double spent = std::chrono::duration<double>(now - began_).count();
  if (spent < leastSeconds || !(fraction - first_ >= leastAdvance)) return std::nullopt;
  const double left = spent * (1 - fraction) / (fraction - first_);
  if (left < leastSeconds) return std::nullopt;
  return static_cast<int>(std::lround(std::min(left, 1e6)));
}

}  // namespace proxlens
