#include <utility>

#include "core/check/examination.h"
#include "core/metrics/quality.h"
#include "core/operators/resampling.h"
#include "core/recipe/origin.h"
#include "core/restore/blocks.h"
#include "core/restore/relay_observer.h"
#include "core/restore/solve.h"

namespace proxlens {
namespace {

struct BinnedFrame {
  Shape whole;
  Shape blocks;
  int bin = 1;
};

// An iterate on blocks, interpolated to the picture's own pixels.
class EnlargedIterate final : public Iterate {
 public:
  EnlargedIterate(const Iterate& blocks, const BinnedFrame& frame)
      : blocks_(blocks), frame_(frame) {}

  Index firstChannel() const override { return blocks_.firstChannel(); }

  Array<float> pixels(const Region& region, int stride) const override {
    const int bin = frame_.bin, step = std::max(stride / bin, 1);
    const Index left = std::max<Index>(region.x / bin - 1, 0),
                top = std::max<Index>(region.y / bin - 1, 0);
    const Region read{left,
                      top,
                      region.z,
                      std::min((region.x + region.width) / bin + 2, frame_.blocks.width) - left,
                      std::min((region.y + region.height) / bin + 2, frame_.blocks.height) - top,
                      region.depth};
    return enlarged(blocks_.pixels(read, step), read, step, region, stride);
  }

  Array<float> residual() const override { return enlarged(blocks_.residual()); }

  StepDetail detail() const override {
    StepDetail detail = blocks_.detail();
    for (Array<float>* values :
         {&detail.origin, &detail.gradient, &detail.metric, &detail.active}) {
      if (!values->empty()) *values = enlarged(*values);
    }
    return detail;
  }

 private:
  Array<float> enlarged(const Array<float>& values) const {
    return enlarged(values, {}, 1, wholeRegion(frame_.whole), 1);
  }

  // From every step-th block of `read` to every stride-th pixel of `wanted`.
  Array<float> enlarged(const Array<float>& values, const Region& read, int step,
                        const Region& wanted, int stride) const {
    const auto along = [&](int axis, Index readFrom, Index from, Index length) {
      const Index last = values.shape().extent(axis) - 1;
      AxisFilter filter;
      for (Index at = from; at < from + length; at += stride) {
        const double place =
            std::clamp<double>(((at + 0.5) / frame_.bin - 0.5 - readFrom) / step, 0, last);
        const auto below = static_cast<Index>(place);
        filter.push_back({{below, below + 1 - place}, {std::min(below + 1, last), place - below}});
      }
      return filter;
    };
    return filtered<float>(values, {along(0, read.x, wanted.x, wanted.width),
                                    along(1, read.y, wanted.y, wanted.height)});
  }

  const Iterate& blocks_;
  const BinnedFrame& frame_;
};

void putPart(const Array<double>& values, const Part& part, Index channels, Array<double>& whole) {
  if (whole.empty()) whole = Array<double>(values.shape().withChannels(channels));
  std::ranges::copy(values, whole.row(0, 0, part.first));
}

}  // namespace

void solveBinned(const Inputs& inputs, const Plan& plan, Observer& observer,
                 const std::stop_token& stop, Result& result) {
  const Image& data = *inputs.data;
  const int bin = plan.recipe.binning;
  const Index channels = data.shape().channels;
  const std::vector<Part> parts = partsOf(data);
  const Measurements measurements{borrowed(&data), inputs.maskFor(plan.recipe), plan.marks};
  Image small{.timePoints = data.timePoints,
              .colour = data.colour,
              .type = data.type,
              .metadata = data.metadata};
  std::vector<Array<float>> variances;
  for (const Part& part : parts) {
    Blocks blocks = blocksOf(*measurements.of(part), bin, photographClipping * plan.saturation());
    putPart(blocks.means, part, channels, small.pixels);
    variances.push_back(std::move(blocks.variances));
  }
  Inputs own{.data = &small, .examination = inputs.examination};
  Image truth;
  Array<double> start;
  if (inputs.truth != nullptr) {
    truth = {.pixels = blocksOf(inputs.truth->pixels, bin).means, .type = inputs.truth->type};
    own.truth = &truth;
  }
  if (inputs.start != nullptr) own.start = &(start = blocksOf(*inputs.start, bin).means);
  if (own.examination != nullptr) own.examination->setBinning(bin);
  Plan coarse = plan.binned(bin);
  coarse.recipe.mask.clear();
  coarse.recipe.strength = 1;
  const BinnedFrame frame{data.shape(), small.shape(), bin};
  RelayObserver<EnlargedIterate, BinnedFrame> relay(observer, plan.recipe, result.report, frame);
  Result solved = solve(own, coarse, relay, stop);

  const Measurements unmarked{measurements.image, measurements.mask};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const Part& part = parts[i];
    const bool untouched = plan.leavesUntouched(part);
    Array<double> picture = untouched ? *valuesOf(data.pixels, part) : *measurements.of(part);
    if (!untouched) {
      addRestoration(picture,
                     {bin,
                      parts.size() > 1 ? channelsOf(small.pixels, part.first, part.count)
                                       : std::exchange(small.pixels, {}),
                      std::move(variances[i])},
                     *valuesOf(solved.image.pixels, part));
    }
    if (const Constraint box = plan.model(part).constraint;
        box.kind == ConstraintKind::box && !untouched) {
      const double least = plan.curve.toValue(box.least()),
                   greatest = plan.curve.toValue(box.greatest());
      for (double& value : picture) value = std::clamp(value, least, greatest);
    }
    if (plan.recipe.strength != 1 || !plan.selection.empty())
      keepSelected(picture, *unmarked.of(part), plan.selection, plan.recipe.strength);
    if (parts.size() > 1) {
      putPart(picture, part, channels, result.image.pixels);
    } else {
      result.image.pixels = std::move(picture);
    }
  }
  result.trace = std::move(solved.trace);
  result.reason = solved.reason;
  result.total = solved.total;
  result.report.warn(solved.report.warnings);
  if (solved.recipe.stopAt != plan.recipe.stopAt)
    result.recipe = interruptedAt(result.recipe, solved.recipe.stopAt.value());
  if (inputs.truth == nullptr || result.trace.empty()) return;
  TraceRow& last = result.trace.back();
  measureRow(last, *valuesOf(result.image.pixels, parts[last.part]),
             *valuesOf(inputs.truth->pixels, parts[last.part]), defaultPeak(*inputs.truth),
             observer.wantsSsim(0));
}

}  // namespace proxlens
