// For scripts/training/train_judge.py: restores a picture with each of its rival blurs, and prints
// the evidence that the judge would have on each.
//
//   proxlens-judge-examples PICTURE FOLDER
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/blind/judge/judge.h"
#include "core/io/image_file.h"
#include "core/model/catalogue.h"
#include "core/model/noises/noise_kind.h"
#include "core/psf/catalogue.h"
#include "core/restore/choose/search.h"
#include "core/restore/restore.h"
#include "core/workflow/files/input_files.h"

namespace proxlens {
namespace {

nlohmann::json examplesFrom(const Image& picture, const std::filesystem::path& folder) {
  const std::optional<Scene> scene =
      sceneOf({borrowed(&picture)}, partsOf(picture)[0], survey(picture), false);
  const Rivals rivals = scene ? gatherRivals(*scene, {}) : Rivals{};
  nlohmann::json examples = nlohmann::json::array();
  for (std::size_t index = 0; index < rivals.all.size(); ++index) {
    const Candidate candidate = candidateFrom(rivals, index);
    if (isNoBlur(candidate.psf)) continue;
    Recipe recipe;
    recipe.channels[0].noise =
        Choice(noiseCatalogue().at(noiseOffering(Capability::roughPsf)->entry.name));
    recipe.linearLight = candidate.light == Light::linear;
    recipe.iterations = 30;
    Observer nobody;
    const std::filesystem::path path = folder / fmt::format("{}.npy", index);
    writeImage(path, restore({.data = &picture, .psf = candidate.blur}, recipe, nobody).image,
               {.force = true});
    examples.push_back({{"psf", candidate.psf.toString()},
                        {"linear", recipe.linearLight},
                        {"evidence", evidenceOn(rivals, index)},
                        {"restored", path.string()}});
  }
  return examples;
}

}  // namespace
}  // namespace proxlens

int main(int count, char** words) {
  try {
    if (count != 3) throw std::invalid_argument("Usage: proxlens-judge-examples PICTURE FOLDER");
    fmt::print("{}\n", proxlens::examplesFrom(proxlens::loadInput(words[1]), words[2]).dump());
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
  }
}
