#include "core/restore/choose/evidence.h"

#include <fmt/format.h>

#include <numeric>

#include "core/base/error.h"

namespace proxlens {
namespace {

// Beyond this, squares of the values leave the range of a double, or the values that of a float.
void requireOrdinaryScale(const Range& range) {
  const double largest = range.magnitude();
  if (largest == 0 || (largest >= 1e-30 && largest <= 1e30)) return;
  throw InputError(fmt::format(
      "The picture's values reach {:.3g}, outside the range of 1e-30 to 1e30. Rescale it; if that "
      "value marks missing pixels, mask them or make them NaN.",
      largest == range.high ? range.high : range.low));
}

}  // namespace

Index Evidence::referenceTime(Index channel, const FlawMap& marks) const {
  const Index count = partShape(*header).channels;
  std::vector<Index> times(header->timePoints);
  std::iota(times.begin(), times.end(), 0);
  std::ranges::sort(times, std::greater(), [&](Index time) {
    const Index first = time * header->shape.channels + channel;
    const auto own = findings->contrasts.begin() + first;
    const double contrast = std::accumulate(own, own + count, 0.0);
    return std::pair(std::isnan(contrast) ? HUGE_VAL : contrast, findings->hashes[first]);
  });
  for (const Index time : times) {
    const Values values = pixels->sample(time, marks).of({channel, count});
    requireOrdinaryScale(finiteRange(*values));
    if (hasPixels(*values)) return time;
  }
  throw InputError(
      "No pixel is left to fit: all are missing or masked. A mask leaves out its nonzero pixels.");
}

HeldEvidence::HeldEvidence(const Inputs& inputs, const Recipe& request, bool surveyed)
    : evidence_{.files = inputs.files, .psf = inputs.psf, .blur = inputs.blur} {
  if (inputs.data == nullptr) return;
  const Inputs& own =
      request.region ? cut_.emplace(inputs, request, *request.region).inputs() : inputs;
  if (surveyed) {
    mask_ = own.maskFor(request);
    evidence_.findings = &(findings_ = survey(*inputs.data, request.kind));
  }
  evidence_.pixels = &pixels_.emplace(*own.data, mask_.get());
  evidence_.header = &pixels_->header();
  evidence_.picture = own.wholePicture();
}

}  // namespace proxlens
