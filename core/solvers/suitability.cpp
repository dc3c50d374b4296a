#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/model/priors/prior_kind.h"
#include "core/solvers/catalogue.h"
#include "core/solvers/custom_method.h"
#include "core/solvers/requirements.h"

namespace proxlens {
namespace {

// "tv or hs".
std::string priorsOffering(Capabilities anyOf) {
  std::vector<std::string> names;
  for (const PriorKind& kind : priors().kinds()) {
    if (capabilitiesOf(kind).hasAnyOf(anyOf)) names.push_back(kind.entry.name);
  }
  return listed(names, "or");
}

// Why no method can solve the model; nothing where one can.
std::optional<std::string> conflictIn(const Model& model) {
  const Capabilities offered = capabilitiesOf(model);
  if (offered.has(Capability::photonCounts) && !offered.has(Capability::nonnegative)) {
    return "Poisson noise needs a picture that is never negative: choose the constraint "
           "nonnegative, flux, or a box from 0 up.";
  }
  if (!offered.hasAnyOf({Capability::separable, Capability::fixedSum})) {
    return fmt::format(
        "The constraint flux does not go with the prior {}: choose the prior {}, or the constraint "
        "nonnegative.",
        model.prior.kind->entry.name, priorsOffering({Capability::fixedSum}));
  }
  return std::nullopt;
}

// Why a method built from parts makes no sense for any model.
std::optional<std::string> conflictIn(const Choice& method) {
  if (method.name() != "custom") return std::nullopt;
  const Method rules = customMethod(method);
  if (rules.search.followsSlope() && rules.inertia.kind != InertiaRule::Kind::none) {
    return fmt::format("The method custom takes no inertia with the search {}, which starts at x.",
                       method.text("search"));
  }
  const std::vector<std::string> unused = unusedKeys(method);
  if (unused.empty()) return std::nullopt;
  return fmt::format("The method custom has no part that takes {}.", listed(unused, "or"));
}

}  // namespace

std::optional<std::string> unsuitable(const Choice& method, const Model& model) {
  if (auto conflict = conflictIn(model)) return conflict;
  return unsuitable(method, capabilitiesOf(model));
}

std::optional<std::string> unsuitable(const Choice& method, Capabilities offered) {
  if (auto conflict = conflictIn(method)) return conflict;
  if (method.name() == "auto") return std::nullopt;
  for (const auto& [anyOf, words] : requirementsOf(toMethod(method))) {
    if (offered.hasAnyOf(anyOf)) continue;
    return fmt::format("The method {} needs {}.", method.name(),
                       fmt::format(fmt::runtime(words), priorsOffering(anyOf)));
  }
  return std::nullopt;
}

void requireSolvable(const Model& model) {
  if (const auto conflict = conflictIn(model)) throw InputError(*conflict);
}

void requireSuitable(const Choice& method, const Model& model) {
  requireSolvable(model);
  requireSuitable(method, capabilitiesOf(model));
}

void requireSuitable(const Choice& method, Capabilities offered) {
  if (const auto conflict = conflictIn(method)) throw InputError(*conflict);
  const std::optional<std::string> reason = unsuitable(method, offered);
  if (!reason) return;
  std::vector<std::string> names;
  for (const Entry& entry : methodCatalogue().entries) {
    if (entry.name != "custom" && !unsuitable(Choice(entry), offered)) names.push_back(entry.name);
  }
  throw InputError(fmt::format("{} For this model choose {}.", *reason, listed(names, "or")));
}

}  // namespace proxlens
