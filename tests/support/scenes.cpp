#include "tests/support/scenes.h"

#include <sstream>

#include "core/base/random.h"
#include "core/model/catalogue.h"
#include "core/psf/catalogue.h"
#include "core/recipe/recipe_options.h"

namespace proxlens::test {

Image blocks(const Shape& shape, std::uint64_t seed) {
  Random random(seed);
  Image image{.pixels = Array<double>(shape), .type = SampleType::float64};
  for (Index i = 0; i < shape.size(); ++i)
    image.pixels[i] = 20 + 40.0 * (i % shape.width) / shape.width;
  for (int block = 0; block < 8; ++block) {
    const double x = random.uniform(0, 0.8) * shape.width;
    const double y = random.uniform(0, 0.8) * shape.height;
    for (Index channel = 0; channel < shape.channels; ++channel) {
      const double level = random.uniform(20, 220);
      for (Index i = 0; i < shape.voxels(); ++i) {
        const double across = (i % shape.width - x) / shape.width;
        const double down = (i / shape.width % shape.height - y) / shape.height;
        if (across >= 0 && across < 0.3 && down >= 0 && down < 0.25) {
          image.pixels[channel * shape.voxels() + i] = level;
        }
      }
    }
  }
  return image;
}

Simulated blurredBlocks(const Shape& shape, const std::string& psf, const std::string& noise,
                        std::uint64_t seed) {
  Simulation simulation;
  simulation.psfs = {parsePsf(psf)};
  simulation.noise = Choice::parse(noise, noiseCatalogue());
  simulation.seed = seed;
  return simulate(blocks(shape, seed), simulation);
}

Recipe recipeOf(const std::string& options) {
  std::vector<Setting> settings;
  std::istringstream words(options);
  for (std::string word; words >> word;) {
    if (word.starts_with("--")) {
      settings.push_back({word.substr(2)});
    } else {
      settings.back().value = word;
    }
  }
  return withSettings({}, settings);
}

}  // namespace proxlens::test
