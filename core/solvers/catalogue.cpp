#include "core/solvers/catalogue.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/solvers/custom_method.h"
#include "core/solvers/method_parameters.h"

namespace proxlens {
namespace {

Catalogue makeMethods() {
  Catalogue catalogue{"method", {{"auto", "Auto", "The quickest method that suits the model."}}};
  for (const Preset& preset : presets()) {
    catalogue.entries.push_back(
        {preset.name, preset.title, preset.summary, parametersOf(preset), preset.citation});
  }
  catalogue.entries.push_back(customEntry());
  return catalogue;
}

}  // namespace

const Catalogue& methodCatalogue() {
  static const Catalogue catalogue = makeMethods();
  return catalogue;
}

Method toMethod(const Choice& choice) {
  const auto preset = std::ranges::find(presets(), choice.name(), &Preset::name);
  if (choice.name() == "auto") throw std::logic_error("The method auto must be resolved first.");
  const Method method =
      preset != presets().end() ? withParameters(*preset, choice) : customMethod(choice);
  if (method.steplength.minimum > method.steplength.maximum) {
    throw InputError(fmt::format("{}: alpha-min ({}) must not exceed alpha-max ({}).",
                                 choice.name(), method.steplength.minimum,
                                 method.steplength.maximum));
  }
  return method;
}

std::optional<Capability> impliedPrior(const Choice& choice) {
  const auto preset = std::ranges::find(presets(), choice.name(), &Preset::name);
  return preset != presets().end() ? preset->impliedPrior : std::nullopt;
}

const Entry* matchingPreset(const Choice& custom) {
  const Preset* preset = presetWithPartsOf(custom);
  return preset == nullptr ? nullptr : methodCatalogue().find(preset->name);
}

}  // namespace proxlens
