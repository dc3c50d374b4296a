#pragma once

#include <cstdint>
#include <random>

namespace proxlens {

// Seeded noise that is the same on every platform: the standard fixes the engine's output but not
// its distributions, so those are written out here.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double uniform();  // In (0, 1).
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  int integer(int low, int high);  // Both ends included.
  double normal();
  double cauchy();
  double poisson(double mean);  // 0 where the mean is not positive.

 private:
  std::mt19937_64 engine_;
};

}  // namespace proxlens
