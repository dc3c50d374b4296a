#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/model/capability.h"
#include "core/solvers/method.h"

namespace proxlens {

// A named method: one row of the catalogue.
struct Preset {
  std::string name;
  std::string title;
  std::string summary;
  std::string citation;
  Method method;
  // Its paper calls the first step σ, the shrink factor θ and the search's constant δ.
  bool lineSearchNames = false;
  // Where its name stands for a model too: what `--prior auto` then has to offer.
  std::optional<Capability> impliedPrior;
};

const std::vector<Preset>& presets();

}  // namespace proxlens
