#include "core/solvers/requirements.h"

namespace proxlens {
namespace {

constexpr Requirement poissonNoise{{Capability::photonCounts}, "Poisson noise"};
constexpr Requirement noFixedSum{{Capability::separable}, "a constraint other than flux"};
constexpr Requirement oneTransform{
    {Capability::uniformBlur},
    "one PSF for the whole picture, since it solves by a single Fourier transform"};
constexpr Requirement gaussianData{{Capability::leastSquares}, "Gaussian noise"};
constexpr Requirement noConstraint{{Capability::unconstrained}, "the constraint none"};
constexpr Requirement hasGradient{{Capability::smoothPrior}, "a smooth prior ({})"};
constexpr Requirement wrapsRound{{Capability::periodicBoundary}, "the periodic boundary"};

constexpr Requirement priorThatIs(Capability capability) {
  return {{capability}, "the prior {}"};
}

std::vector<Requirement> ofLoop(Loop loop) {
  switch (loop) {
    case Loop::direction:
    case Loop::extrapolation:
    case Loop::lipschitz: break;
    case Loop::quasiNewton: return {noFixedSum, hasGradient};
    case Loop::chambollePock:
      return {noFixedSum,
              priorThatIs(Capability::totalVariation),
              {{Capability::leastSquares, Capability::photonCounts}, "Gaussian or Poisson noise"},
              {{Capability::nonnegativeOperator}, "an operator with no negative entry"}};
    case Loop::pidSplit:
      return {oneTransform, noFixedSum, poissonNoise, priorThatIs(Capability::gradientNorm),
              wrapsRound};
    case Loop::fourierConjugate:
      return {{{Capability::blur}, "a PSF, since it filters by Fourier transform"},
              noFixedSum,
              {{Capability::quadratic, Capability::rounds}, "the prior {}"}};
    case Loop::wiener:
      return {oneTransform, noFixedSum, gaussianData, priorThatIs(Capability::quadratic),
              noConstraint};
    case Loop::heavyBall: break;
    case Loop::conjugateGradients:
    case Loop::newton: return {hasGradient, noConstraint};
    case Loop::cgls: return {gaussianData, priorThatIs(Capability::noPrior), noConstraint};
    case Loop::subgradient:
      return {{{Capability::smoothPrior, Capability::totalVariation, Capability::absoluteSum},
               "a prior whose subgradient is known ({})"}};
    case Loop::admm:
      return {gaussianData,
              {{Capability::addsNoCurvature, Capability::quadratic},
               "the prior {}, so that its first step is a linear system"}};
    case Loop::truncatedSvd:
      return {oneTransform, gaussianData, priorThatIs(Capability::noPrior), noConstraint,
              wrapsRound};
  }
  return {};
}

std::vector<Requirement> ofMetric(const Method& method) {
  constexpr Requirement stepInMetric{{Capability::anyMetric},
                                     "a prior whose step can be taken in a metric ({})"};
  switch (method.metric.kind) {
    case MetricRule::Kind::identity: break;
    case MetricRule::Kind::split:
      return {{{Capability::nonnegative},
               "a constraint that keeps the picture nonnegative, since its metric is x/V"},
              stepInMetric};
    case MetricRule::Kind::magnitude: return {stepInMetric};
    case MetricRule::Kind::multiplicative: {
      const bool searches = method.search.kind != SearchRule::Kind::none;
      return {poissonNoise,
              {{Capability::onlyNonnegative}, "the constraint nonnegative"},
              priorThatIs(searches ? Capability::gradientNorm : Capability::noPrior)};
    }
  }
  return {};
}

std::vector<Requirement> ofSteplength(SteplengthRule::Kind kind) {
  if (kind == SteplengthRule::Kind::spiral) return {poissonNoise};
  if (kind != SteplengthRule::Kind::lipschitz && kind != SteplengthRule::Kind::rising) return {};
  return {{{Capability::leastSquares}, "Gaussian noise, to bound its step"},
          {{Capability::addsNoCurvature}, "the prior {}, to bound its step"}};
}

}  // namespace

std::vector<Requirement> requirementsOf(const Method& method) {
  if (!isForwardBackward(method.loop)) return ofLoop(method.loop);
  std::vector<Requirement> all = ofMetric(method);
  for (const Requirement& more : ofSteplength(method.steplength.kind)) all.push_back(more);
  if (method.search.followsSlope()) all.push_back(hasGradient);
  return all;
}

}  // namespace proxlens
