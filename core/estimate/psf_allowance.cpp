#include "core/estimate/psf_allowance.h"

#include <cmath>

namespace proxlens {
namespace {

// A blind kernel was fitted to this very noise, so the trials see too little of the noise too.
constexpr double blindAllowance = 2.5;

// A real lens or hand draws no ideal disc or line. The error leaves ghosts of every strong edge,
// which pass for detail and need not colour the residual. It outgrows the noise at this extent.
constexpr double harmlessExtent = 18;
constexpr double greatestShapeAllowance = 4;

// In pixels; 0 for what is neither a disc nor a streak.
double extentOf(const Choice& psf) {
  if (psf.name() == "disk") return 2 * psf.number("radius").value_or(0);
  return psf.name() == "motion" ? psf.number("length").value_or(0) : 0;
}

bool isPhotograph(const Image& image) {
  return image.type == SampleType::uint8 || (image.colour && image.type == SampleType::uint16);
}

// Where `blind` finds no blur, the picture should come back much as it went in. The trials can take
// fine texture for noise, so no more is smoothed away than half of the noise's deviation.
double greatestWeightWhenSharp(PriorKind kind, const Noise& noise, const Range& range) {
  const double deviation = std::sqrt(noise.variance((range.low + range.high) / 2));
  if (kind == PriorKind::tikhonov || noise.kind == NoiseKind::cauchy || !(deviation > 0)) {
    return HUGE_VAL;
  }
  return (noise.countsPhotons() ? noise.gain / deviation : deviation) / 2;
}

}  // namespace

double weightAllowingFor(const PsfOrigin& psf, const Prior& chosen, const Noise& noise) {
  if (psf.choice.name() == "blind") {
    if (finiteRange(psf.kernel).high < 1) return blindAllowance * chosen.weight;
    return std::min(chosen.weight, greatestWeightWhenSharp(chosen.kind, noise, psf.range));
  }
  if (!isPhotograph(psf.image)) return chosen.weight;
  const double growth = std::pow(extentOf(psf.choice) / harmlessExtent, 2);
  return chosen.weight * std::clamp(growth, 1.0, greatestShapeAllowance);
}

}  // namespace proxlens
