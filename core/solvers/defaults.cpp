// What a run gets where its method or its limits are left open.
#include "core/model/noises/noise_kind.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

Reasoned<Choice> pick(const char* method, const char* rule, const char* why) {
  return {Choice::parse(method, methodCatalogue()), {rule, why}};
}

}  // namespace

Reasoned<Choice> automaticMethod(const Model& model) {
  const Capabilities offered = capabilitiesOf(model);
  if (offered.has(Capability::rounds) && offered.has(Capability::separable)) {
    const double white = model.prior.white > 0 ? model.prior.white : 1;
    // Under an exact PSF the rounds are too ill-conditioned at the frame for a Fourier filter.
    const bool even = offered.has(Capability::roughPsf) &&
                      curvatureOf(model.noise, white) == curvatureOf(model.noise, white / 10);
    return even ? pick("fourier-cg", "rounds",
                       "Each round is nearly quadratic, so a Wiener filter nearly solves it.")
                : pick("scaled-lbfgs:corrections=2", "rounds",
                       "Each round is smooth and nearly quadratic, so L-BFGS needs only a short "
                       "memory.");
  }
  return automaticMethod(offered);
}

Reasoned<Choice> automaticMethod(Capabilities offered) {
  if (offered.has(Capability::smoothPrior)) {
    return offered.has(Capability::separable)
               ? pick("scaled-lbfgs", "smooth",
                      "The objective is smooth, and this is the quickest method on smooth ones.")
               : pick("sgp", "fixed-sum",
                      "The objective is smooth, and this is the quickest method that keeps a fixed "
                      "sum.");
  }
  const bool scalable = offered.has(Capability::nonnegative) &&
                        offered.has(Capability::nonnegativeOperator) &&
                        offered.has(Capability::anyMetric);
  if (!offered.has(Capability::convex)) {
    return pick(scalable ? "vmila" : "nmbba", "not-convex",
                "The prior needs a proximal step, and the data term is not convex, so inertia "
                "would have no guarantee.");
  }
  // The cap on inner iterations keeps steps cheap. With only ten, inertia would amplify the errors.
  return scalable
             ? pick("isfbem:inner=50", "proximal",
                    "The prior needs a proximal step, which is quickest with inertia and a metric.")
             : pick("fista:inner=50", "proximal-without-metric",
                    "The prior needs a proximal step, and it or the constraint allows no metric.");
}

Reasoned<int> defaultIterations(const Model& model, const Method& method) {
  if (!model.prior.absent()) {
    return {1000,
            {"safeguard",
             "With a prior the run should end on its tolerance, so this is only a safeguard."}};
  }
  const bool plain = method.steplength.kind == SteplengthRule::Kind::constant ||
                     method.steplength.kind == SteplengthRule::Kind::lipschitz;
  const bool learnsCurvature = method.loop == Loop::quasiNewton || method.loop == Loop::newton ||
                               method.loop == Loop::conjugateGradients || method.loop == Loop::cgls;
  const bool accelerated =
      !plain || learnsCurvature || method.inertia.kind != InertiaRule::Kind::none;
  return {accelerated ? 20 : 50,
          {"early-stop", "Without a prior, only stopping early holds the noise back."}};
}

// Tightening 1e-4 to 1e-5 takes half as long again. It gains under 0.1 dB on most photographs, but
// 0.7 on some flat scenes, so L-BFGS uses it on small pictures. Other methods always do, since a
// loose tolerance would mistake their slow stretches for convergence.
Reasoned<double> defaultTolerance(const Method& method, Index values) {
  if (method.loop != Loop::quasiNewton || values < 2'000'000) {
    return {1e-5, {"usual", "Beyond this the picture hardly changes."}};
  }
  return {values < 8'000'000 ? 3e-5 : 1e-4,
          {"large-picture",
           "The picture is large, and a tighter tolerance would cost much time for little gain."}};
}

Reasoned<double> toleranceOfRounds(const Method& method, Index values) {
  // The looser of the two for L-BFGS saves a sixth of the iterations, and costs about 0.02 dB.
  return {method.loop == Loop::fourierConjugate ? 5e-3
          : method.loop != Loop::quasiNewton    ? 5e-4
          : values < 2'000'000                  ? 2e-3
                                                : 5e-3,
          {"rounds", "The next round mends what this one leaves, so none is solved closely."}};
}

}  // namespace proxlens
