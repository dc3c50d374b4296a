// Prints the seconds of the quickest of three passes of the learned prior's network over a colour
// picture of WIDTH by HEIGHT pixels, on THREADS threads.
#include <fmt/format.h>

#include <chrono>

#include "core/array/parallel.h"
#include "core/base/random.h"
#include "core/learned/denoiser.h"

int main(int argc, char** argv) {
  using namespace proxlens;
  if (argc != 4) {
    fmt::print(stderr, "Usage: proxlens-bench-network WIDTH HEIGHT THREADS\n");
    return 2;
  }
  setThreadCount(std::stoi(argv[3]));
  Array<float> picture(Shape{std::stoi(argv[1]), std::stoi(argv[2]), 1, 3});
  Random random(1);
  for (float& value : picture) value = static_cast<float>(random.uniform());
  const Denoiser& denoiser = Denoiser::shipped();
  double least = HUGE_VAL;
  for (int pass = 0; pass < 3; ++pass) {
    const auto began = std::chrono::steady_clock::now();
    denoiser.apply(picture, picture, 0, {.noise = 0.01}, {});
    least = std::min(
        least, std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
  }
  fmt::print("{}\n", least);
  return 0;
}
