// Restores an array with nothing but the core: no Qt, and no file.
#include <cstdio>

#include "core/base/error.h"
#include "core/metrics/quality.h"
#include "core/recipe/recipe_options.h"
#include "core/restore/restore.h"
#include "core/restore/simulate.h"

namespace proxlens {
namespace {

bool restoresAnArray() {
  Image sharp{.pixels = Array<double>(Shape{64, 48})};
  for (Index i = 0; i < sharp.pixels.size(); ++i)
    sharp.pixels[i] = (i % 64 / 9 + i / 64 / 7) % 3 * 80.5;
  const Recipe recipe = withSettings({}, {{"psf", "disk:radius=3"}});
  Simulation simulation;
  simulation.psfs = psfsOf(recipe);
  const Image data = simulate(sharp, simulation).data;
  const Result result = restore(data, recipe);
  return psnr(result.image.pixels, sharp.pixels, 255) > psnr(data.pixels, sharp.pixels, 255) + 3;
}

// The file exists, so only a reader that is never called can refuse it.
bool readsNoFile(const char* option, const char* existingFile) {
  try {
    restore({.pixels = Array<double>(Shape{8, 8}, 1)}, withSettings({}, {{option, existingFile}}));
    return false;
  } catch (const InputError& error) {
    return std::string_view(error.what()).ends_with("whose values were not given.");
  }
}

}  // namespace
}  // namespace proxlens

int main(int, char** arguments) {
  bool passed = proxlens::restoresAnArray();
  for (const char* option : {"psf", "mask", "start"})
    passed = proxlens::readsNoFile(option, arguments[0]) && passed;
  std::puts(passed ? "Passed." : "Failed.");
  return passed ? 0 : 1;
}
