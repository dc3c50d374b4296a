#include "core/solvers/catalogue.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/base/error.h"
#include "core/solvers/custom_method.h"
#include "core/solvers/method_parameters.h"

namespace proxlens {
namespace {

// In the order of the list.
enum class Family { restoration, descent, proximal, splitting, variableMetric, lineSearchPaper };
constexpr std::array familyTitles{"Classical restoration", "Textbook descent",
                                  "Proximal gradient",     "Splitting",
                                  "Variable metric",       "Methods 1 to 7 of Hanjing and others"};

Family familyOf(const Preset& preset) {
  const Method& method = preset.method;
  if (preset.lineSearchNames) return Family::lineSearchPaper;
  switch (method.loop) {
    case Loop::wiener:
    case Loop::truncatedSvd: return Family::restoration;
    case Loop::heavyBall:
    case Loop::conjugateGradients:
    case Loop::fourierConjugate:
    case Loop::cgls:
    case Loop::newton:
    case Loop::subgradient: return Family::descent;
    case Loop::admm:
    case Loop::chambollePock:
    case Loop::pidSplit: return Family::splitting;
    default: break;
  }
  if (method.search.followsSlope()) return Family::descent;
  if (method.metric.kind == MetricRule::Kind::multiplicative ||
      method.steplength.kind == SteplengthRule::Kind::lipschitz)
    return Family::restoration;
  const bool plain =
      isForwardBackward(method.loop) && method.metric.kind == MetricRule::Kind::identity;
  return plain ? Family::proximal : Family::variableMetric;
}

Catalogue makeMethods() {
  Catalogue catalogue{"method", {{"auto", "Auto", "The quickest method that suits the model."}}};
  for (std::size_t family = 0; family < familyTitles.size(); ++family) {
    for (const Preset& preset : presets()) {
      if (familyOf(preset) != static_cast<Family>(family)) continue;
      catalogue.entries.push_back({preset.name, preset.title, preset.summary, parametersOf(preset),
                                   preset.citation, familyTitles[family]});
    }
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
  Method method =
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
