// What a run gets where its method or its limits are left open.
#include "core/solvers/catalogue.h"

namespace proxlens {

Choice automaticMethod(const Model& model) {
  const auto named = [](const char* text) { return Choice::parse(text, methodCatalogue()); };
  if (model.prior.smooth()) {
    return named(model.constraint.kind == ConstraintKind::flux ? "sgp" : "scaled-lbfgs");
  }
  const bool scalable = model.constraint.least() >= 0 && model.prior.kind != PriorKind::wavelet;
  // Inertia has no guarantee where F is not convex.
  if (model.noise.kind == NoiseKind::cauchy) return named(scalable ? "vmila" : "nmbba");
  // The cap keeps each iteration short. With ten or so, inertia would build on the inner errors.
  return named(scalable ? "isfbem:inner=50" : "fista:inner=50");
}

int defaultIterations(const Model& model, const Method& method) {
  if (model.prior.kind != PriorKind::none) return 1000;
  const bool plain = method.steplength.kind == SteplengthRule::Kind::constant ||
                     method.steplength.kind == SteplengthRule::Kind::lipschitz;
  const bool accelerated =
      !plain || method.loop == Loop::quasiNewton || method.inertia.kind != InertiaRule::Kind::none;
  return accelerated ? 20 : 50;
}

// From 1e-4 to 1e-5 takes half as long again. It gains under 0.1 dB on most photographs, but 0.7 on
// some flat scenes, so it is taken where it is cheap. The other methods have slow stretches, which
// a loose tolerance would take for the end.
double defaultTolerance(const Method& method, Index values) {
  if (method.loop != Loop::quasiNewton || values < 2'000'000) return 1e-5;
  return values < 8'000'000 ? 3e-5 : 1e-4;
}

}  // namespace proxlens
