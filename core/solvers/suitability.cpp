#include <fmt/core.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

// Why no method can solve the model; null where one can.
const char* flawOf(const Model& model) {
  if (model.noise.countsPhotons() && model.constraint.least() < 0) {
    return "Poisson noise needs a picture that is never negative: choose the constraint "
           "nonnegative, flux, or a box from 0 up.";
  }
  if (model.constraint.kind == ConstraintKind::flux &&
      (model.prior.kind == PriorKind::tv || model.prior.kind == PriorKind::wavelet)) {
    return "The constraint flux does not go with the priors tv and wavelet: choose the prior hs, "
           "or the constraint nonnegative.";
  }
  return nullptr;
}

// What the loop needs and the model lacks; null where nothing is missing.
const char* lackedByLoop(Loop loop, const Model& model) {
  const PriorKind prior = model.prior.kind;
  const NoiseKind noise = model.noise.kind;
  if (!isForwardBackward(loop) && model.constraint.kind == ConstraintKind::flux) {
    return "a constraint other than flux";
  }
  switch (loop) {
    case Loop::quasiNewton:
      return model.prior.smooth() ? nullptr : "a smooth prior (hs, hessian or tikhonov) or none";
    case Loop::chambollePock:
      if (prior != PriorKind::tv) return "the prior tv";
      return noise == NoiseKind::gaussian || model.noise.countsPhotons()
                 ? nullptr
                 : "Gaussian or Poisson noise";
    case Loop::pidSplit:
      if (!model.noise.countsPhotons()) return "Poisson noise";
      if (prior != PriorKind::tv && prior != PriorKind::hs) return "the prior tv or hs";
      return model.boundary == Boundary::periodic ? nullptr : "the periodic boundary";
    case Loop::wiener:
      if (noise != NoiseKind::gaussian) return "Gaussian noise";
      if (prior != PriorKind::tikhonov) return "the prior tikhonov";
      return model.constraint.kind == ConstraintKind::none ? nullptr : "the constraint none";
    default: return nullptr;
  }
}

// The same for the rules of a forward-backward loop.
const char* lackedByRules(const Method& method, const Model& model) {
  using Metric = MetricRule::Kind;
  using Steplength = SteplengthRule::Kind;
  const PriorKind prior = model.prior.kind;
  const Metric metric = method.metric.kind;
  const Steplength steplength = method.steplength.kind;
  if (metric == Metric::multiplicative) {
    const bool searches = method.search.kind != SearchRule::Kind::none;
    if (!model.noise.countsPhotons()) return "Poisson noise";
    const ConstraintKind kind = model.constraint.kind;
    if (kind != ConstraintKind::nonnegative && kind != ConstraintKind::sky) {
      return "the constraint nonnegative";
    }
    if (!searches && prior != PriorKind::none) return "the prior none";
    if (searches && prior != PriorKind::tv && prior != PriorKind::hs) return "the prior tv or hs";
  }
  if (metric == Metric::split && model.constraint.least() < 0) {
    return "a constraint that keeps the picture nonnegative, since its metric is x/V";
  }
  if (metric != Metric::identity && prior == PriorKind::wavelet) {
    return "a prior other than wavelet, whose step has no closed form in a metric";
  }
  if (steplength == Steplength::spiral && !model.noise.countsPhotons()) return "Poisson noise";
  if (steplength == Steplength::lipschitz || steplength == Steplength::rising) {
    if (model.noise.kind != NoiseKind::gaussian) return "Gaussian noise, to bound its step";
    if (model.prior.smooth() && prior != PriorKind::none) {
      return "the prior none, l1, wavelet or tv, to bound its step";
    }
  }
  return nullptr;
}

}  // namespace

std::optional<std::string> unsuitable(const Choice& method, const Model& model) {
  if (const char* flaw = flawOf(model)) return flaw;
  if (method.name() == "auto") return std::nullopt;
  const Method rules = toMethod(method);
  const char* lacked = lackedByLoop(rules.loop, model);
  if (lacked == nullptr && isForwardBackward(rules.loop)) lacked = lackedByRules(rules, model);
  if (lacked == nullptr) return std::nullopt;
  return fmt::format("The method {} needs {}.", method.name(), lacked);
}

void requireSuitable(const Choice& method, const Model& model) {
  if (const char* flaw = flawOf(model)) throw InputError(flaw);
  const std::optional<std::string> reason = unsuitable(method, model);
  if (!reason) return;
  std::vector<std::string> names;
  for (const Entry& entry : methodCatalogue().entries) {
    if (entry.name != "custom" && !unsuitable(Choice(entry), model)) names.push_back(entry.name);
  }
  throw InputError(fmt::format("{} For this model choose {}.", *reason, listed(names, "or")));
}

}  // namespace proxlens
