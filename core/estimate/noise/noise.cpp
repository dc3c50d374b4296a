#include "core/estimate/noise/noise.h"

#include <fmt/format.h>

#include <cmath>
#include <optional>

#include "core/estimate/noise/photon_noise.h"
#include "core/estimate/sampling.h"
#include "core/estimate/statistics.h"
#include "core/model/catalogue.h"
#include "core/model/noises/noise_kind.h"

namespace proxlens {
namespace {

// The most that sigma can be. Where no block is plain, as on a page of small print, many pairs of
// pixels still are. They lie further apart than noise is correlated, and correlated noise has a
// sigma of up to three times its deviation.
double greatestSigma(const Array<double>& data, double step) {
  constexpr Index lag = 3;
  constexpr double lowQuartileOfDifference = 0.45;  // Under noise with a deviation of 1.
  std::vector<double> differences;
  for (Index i = 0; i + lag < data.size(); i += sparseStride(data.size())) {
    if (const double difference = std::abs(data[i + lag] - data[i]); difference > 0)
      differences.push_back(difference);
  }
  return differences.empty()
             ? HUGE_VAL
             : 3 * quantile(std::move(differences), 0.25) / lowQuartileOfDifference + step;
}

double gaussianSigma(const Array<double>& data, const NoiseSurvey& survey,
                     const NoiseContext& context) {
  const bool lossy = context.lossy;
  if (survey.leastVariance == 0 || (survey.drawn && !lossy)) return std::sqrt(survey.leastVariance);
  const NoiseLine line = fitLine(survey.curve);
  double variance = fitConstant(survey.curve).intercept;
  if (lossy) {
    // The spectrum has seen the rounding too.
    variance = std::max(
        variance, variance / context.spectrum.excess + compressionVariance(data, survey.step));
    variance = std::min(variance, std::pow(greatestSigma(data, survey.step), 2));
  } else if (growsWithBrightness(survey.curve, line)) {
    variance = line.at(survey.mean);
  }
  return std::sqrt(std::max(variance, survey.leastVariance));
}

Noise correlatedNoiseOf(double sigma, const NoiseSpectrum& spectrum) {
  return Noise{.kind = noiseOffering(Capability::correlated), .sigma = sigma}
      .set("grain", spectrum.grain)
      .set("chroma", spectrum.chroma);
}

Reasoned<Noise> automaticNoise(const Array<double>& data, const NoiseSurvey& survey,
                               const NoiseContext& context) {
  const NoiseSpectrum& spectrum = context.spectrum;
  const auto gaussian = [&](const char* rule, const char* why) {
    const double sigma = gaussianSigma(data, survey, context);
    const bool whitens =
        context.mayWhiten && !survey.drawn && (spectrum.grain > 0 || spectrum.chroma != 1);
    return Reasoned<Noise>{whitens ? correlatedNoiseOf(sigma, spectrum) : Noise{.sigma = sigma},
                           {rule, why}};
  };
  if (context.lossy) {
    return gaussian("lossy-file",
                    "Lossy compression leaves no trace of photon statistics. Sigma is that of the "
                    "plainest parts, with the rounding of the compression added.");
  }
  const NoiseLine line = fitLine(survey.curve);
  const bool grows = growsWithBrightness(survey.curve, line);
  const bool stepped = grows && survey.step > 0 && !survey.withDark.empty();
  for (const double offset : {0.0, stepped ? photonOffset(survey, 0) : 0, survey.range.low}) {
    if (!countsSinglePhotons(survey, offset)) continue;
    return {{.kind = noiseNamed("poisson"),
             .gain = survey.step,
             .offset = photonOffset(survey, offset)},
            {"single-photons", fmt::format("The values lie {:.3g} apart, and vary as counts of "
                                           "photons would with one photon to a step.",
                                           survey.step)}};
  }
  if (survey.drawn) {
    return gaussian("no-noise",
                    "The picture has flat tones and no noise to measure, so sigma is that of "
                    "rounding its values.");
  }
  if (grows && line.at(survey.mean) > 6 * survey.leastVariance) {
    const Noise noise = photonNoise(survey, line);
    return {noise,
            {"variance-grows",
             fmt::format("In the plainest parts, the noise grows from {:.3g} in the dark to {:.3g} "
                         "in the light, as that of photons does.{}",
                         std::sqrt(survey.curve.front().variance),
                         std::sqrt(survey.curve.back().variance),
                         noise.read > 0 ? " What is left without light is read noise." : "")}};
  }
  return gaussian("variance-constant",
                  "In the plainest parts, the noise is about the same at every brightness, or "
                  "hardly above the rounding of the values.");
}

// A sum of Cauchy values has the sum of their scales, which is also its median magnitude.
double cauchyScale(const Array<double>& data) {
  std::vector<double> differences = fineDifferences(data);
  for (double& difference : differences) difference = std::abs(difference);
  const Range range = finiteRange(data);
  const double scale = median(differences) / 2;
  return scale > 0 ? scale : leastRelativeSigma * range.magnitude();
}

// Measures what a noise model asks for, and notes how.
class MeasuredEvidence final : public NoiseEvidence {
 public:
  MeasuredEvidence(const Array<double>& data, const NoiseContext& context)
      : data_(data), context_(context) {}

  double deviation() override {
    note("plain-parts", "It was measured in the finest detail of the picture's plainest parts.");
    return gaussianSigma(data_, survey(), context_);
  }

  Noise correlation() override { return correlatedNoiseOf(deviation(), context_.spectrum); }

  double medianError() override {
    note("median-difference",
         "It was measured from the median difference between neighbouring pixels.");
    return cauchyScale(data_);
  }

  Noise photons(const Choice& choice) override {
    const GivenPhotonNoise given{choice.number("gain"), choice.number("offset"),
                                 choice.has("read") ? choice.number("read") : 0.0};
    if (given.gain && given.offset && given.read) return {};
    note("variance-line",
         "It follows from the line that fits the variance of the plainest parts against their "
         "brightness.");
    return namedPhotonNoise(survey(), given);
  }

  MidGrey midGrey() override {
    note("photograph",
         "Sigma was measured in the plainest parts of the stored values, and raised by the least "
         "error of any PSF. The other values are those that suit most cameras.");
    // Even a clean picture departs from any one kernel by about this share of its range.
    constexpr double leastModelError = 0.003;
    const LightCurve& curve = context_.curve;
    const double middle = curve.white() / 2;
    const double stored = std::hypot(gaussianSigma(data_, survey(), context_),
                                     leastModelError * (survey().range.high - survey().range.low));
    // A raw frame may lie far below mid grey, so its noise is stated at its own level.
    if (context_.raw) return {std::max(survey().mean, stored), stored, true};
    if (!context_.linearLight) return {middle, stored};
    return {curve.toLight(middle), curve.toLight(middle + stored) - curve.toLight(middle), true};
  }

  double backgroundAbove(double offset) {
    note("darkest-parts", "The background is the level that nearly all of the picture lies above.");
    return std::max(survey().sky - offset, 0.0);
  }

  const NoiseSurvey& survey() {
    if (survey_) return *survey_;
    survey_ = surveyNoise(data_, context_.lossy);
    for (NoiseCurve* curve : {&survey_->curve, &survey_->withDark}) {
      for (NoisePoint& point : *curve) point.variance *= context_.spectrum.excess;
    }
    return *survey_;
  }

  const Reason& reason() const { return reason_; }

 private:
  void note(const char* rule, const char* text) {
    if (reason_.rule.empty()) reason_.rule = rule;
    reason_.text += (reason_.text.empty() ? "" : " ") + std::string(text);
  }

  const Array<double>& data_;
  const NoiseContext& context_;
  std::optional<NoiseSurvey> survey_;
  Reason reason_;
};

}  // namespace

Reasoned<Noise> estimateNoise(const Array<double>& data, const Choice& choice,
                              const NoiseContext& context) {
  MeasuredEvidence evidence(data, context);
  Reasoned<Noise> found;
  if (choice.name() == "auto") {
    found = automaticNoise(data, evidence.survey(), context);
  } else {
    found.value = toNoise(choice, noiseNamed(choice.name())->fit(choice, evidence));
    if (choice.has("background") && !choice.number("background"))
      found.value.background = evidence.backgroundAbove(found.value.offset);
    found.reason = evidence.reason();
  }
  if (!context.spectrum.white()) {
    found.reason.text += fmt::format(
        " Neighbours share their noise, as after demosaicing, resampling or denoising. So the "
        "level is that at low frequencies, {:.1f} times that in the finest detail.",
        std::sqrt(context.spectrum.excess));
  }
  return found;
}

}  // namespace proxlens
