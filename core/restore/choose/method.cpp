#include "core/restore/choose/method.h"

#include <algorithm>
#include <functional>

#include "core/base/text.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

// One method serves every channel.
Reasoned<Choice> methodFor(const std::vector<Model>& models) {
  const auto suitsAll = [&](const Choice& method) {
    return std::ranges::none_of(
        models, [&](const Model& model) { return unsuitable(method, model).has_value(); });
  };
  for (const Model& model : models) {
    if (auto method = automaticMethod(model); suitsAll(method.value)) return method;
  }
  return {Choice(methodCatalogue().at("fista")),
          {"mixed-models", "The channels have different models, and this method takes them all."}};
}

}  // namespace

void chooseMethod(Plan& plan, const ImageHeader& header, Report& report) {
  Recipe& recipe = plan.recipe;
  std::vector<Model> models;
  for (const Part& part : groupsOf(header)) models.push_back(plan.model(part));
  if (recipe.method.name() == "auto") {
    auto [method, reason] = methodFor(models);
    // A Fourier filter takes every pixel for measured, and is slow around wide gaps.
    if (toMethod(method).loop == Loop::fourierConjugate &&
        !(plan.marks.missing.empty() && recipe.mask.empty())) {
      method = Choice::parse("scaled-lbfgs:corrections=2", methodCatalogue());
      reason = {"rounds", "Each round is nearly quadratic, and L-BFGS minds no gaps in the data."};
    }
    report.decide("method", {}, recipe.method, method, reason,
                  {{"inner",
                    {"short-iterations",
                     "The limit keeps each iteration short, and is high enough for inertia."}}});
    recipe.method = method;
  }
  const Method method = toMethod(recipe.method);
  Reasoned<int> longest{};
  for (const Model& model : models) {
    requireSuitable(recipe.method, model);
    if (Reasoned<int> limit = defaultIterations(model, method); limit.value > longest.value)
      longest = std::move(limit);
  }
  if (std::ranges::all_of(plan.untouched, std::identity()))
    longest = {0, {"no-blur", "No blur is undone, so there is nothing to solve."}};
  if (!recipe.iterations) {
    recipe.iterations = longest.value;
    report.decide({"iterations", {}, std::to_string(longest.value), longest.reason});
  }
  if (recipe.tolerance) return;
  const Index values = partShape(header).size();
  const bool inRounds =
      std::ranges::all_of(models, [](const Model& one) { return one.prior.inRounds(); });
  const auto [tolerance, reason] =
      inRounds ? toleranceOfRounds(method, values) : defaultTolerance(method, values);
  recipe.tolerance = tolerance;
  report.decide({"tolerance", {}, formatNumber(tolerance), reason});
}

}  // namespace proxlens
