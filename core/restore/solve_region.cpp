#include "core/check/examination.h"
#include "core/image/region_sources.h"
#include "core/restore/region.h"
#include "core/restore/relay_observer.h"
#include "core/restore/solve.h"
#include "core/restore/star_width.h"

namespace proxlens {
namespace {

// Where the solved part lies in the picture, and how it is blended in.
struct Placement {
  const Image& data;
  Region solved;
  Fade fade;
};

// An iterate of the solved part, as one of the whole frame.
class PlacedIterate final : public Iterate {
 public:
  PlacedIterate(const Iterate& part, const Placement& place) : part_(part), place_(place) {}

  Index firstChannel() const override { return part_.firstChannel(); }

  Array<float> pixels(const Region& region, int stride) const override {
    const Region& solved = place_.solved;
    const auto steps = [&](Index length) {
      return (std::max<Index>(length, 0) + stride - 1) / stride;
    };
    // The first of the wanted pixels that lies in the solved part.
    const Index column = steps(solved.x - region.x);
    const Index row = steps(solved.y - region.y);
    const Index left = region.x + column * stride;
    const Index top = region.y + row * stride;
    const Index width = std::min(region.x + region.width, solved.x + solved.width) - left;
    const Index height = std::min(region.y + region.height, solved.y + solved.height) - top;
    const Array<float> patch =
        width > 0 && height > 0
            ? part_.pixels({left - solved.x, top - solved.y, region.z, width, height, region.depth},
                           stride)
            : Array<float>();
    const Image& data = place_.data;
    const Shape shape{steps(region.width), steps(region.height), region.depth,
                      data.colour ? data.channels() : 1};
    Array<float> values(shape);
    for (Index line = 0; line < shape.size() / shape.width; ++line) {
      const Index j = line % shape.height;
      const Index z = line / shape.height % shape.depth;
      const Index channel = line / shape.height / shape.depth;
      const Index y = region.y + j * stride;
      const double* under = data.pixels.row(y, region.z + z, firstChannel() + channel);
      for (Index i = 0; i < shape.width; ++i) {
        const Index x = region.x + i * stride;
        const double over = place_.fade(x, y) > 0 ? patch(i - column, j - row, z, channel) : 0;
        values(i, j, z, channel) = static_cast<float>(place_.fade.blend(under[x], over, x, y));
      }
    }
    return values;
  }

  Array<float> residual() const override { return placed(part_.residual()); }

  StepDetail detail() const override {
    StepDetail detail = part_.detail();
    for (Array<float>* values :
         {&detail.origin, &detail.gradient, &detail.metric, &detail.active}) {
      if (!values->empty()) *values = placed(*values);
    }
    return detail;
  }

 private:
  // With zeros around it.
  Array<float> placed(const Array<float>& values) const {
    const Shape& shape = values.shape();
    Array<float> whole(place_.data.shape().withChannels(shape.channels));
    for (Index plane = 0; plane < shape.depth * shape.channels; ++plane) {
      for (Index y = 0; y < shape.height; ++y) {
        std::copy_n(values.row(y, plane), shape.width,
                    whole.row(place_.solved.y + y, plane) + place_.solved.x);
      }
    }
    return whole;
  }

  const Iterate& part_;
  const Placement& place_;
};

// Blends the result's patch into the data, as its recipe says.
void placePatch(Result& result, const Image& data) {
  Image patch = cropped(data, *result.recipe.region);
  patch.pixels = result.patch;
  patch.metadata.provenance = provenanceOf(result.recipe);
  MemorySource whole(data);
  MemorySource solved(patch);
  const Fade fade(*result.recipe.region, data.shape(), !result.recipe.cropped);
  result.image =
      PatchedSource(whole, solved, fade).read(wholeRegion(data.shape()), 0, data.timePoints);
  result.image.metadata = calibrated(result.image.metadata, result.recipe);
}

}  // namespace

Result solveRegion(const Inputs& inputs, const Plan& plan, Observer& observer,
                   const std::stop_token& stop, Report report) {
  const Image& data = *inputs.data;
  const Region region = plan.recipe.region.value();
  const Placement place{data, widened(region, plan.psf.shape(), data.shape()),
                        Fade(region, data.shape(), !plan.recipe.cropped)};
  report.marks = plan.marks;
  RelayObserver<PlacedIterate, Placement> placing(observer, plan.recipe, report, place);
  const CutInputs cut(inputs, plan.recipe, place.solved);
  Inputs own = cut.inputs();
  own.examination = inputs.examination;
  if (own.examination != nullptr) own.examination->turnTo(place.solved);
  Result result = solve(own, plan.within(place.solved, data.shape()), placing, stop);
  result.patch = crop(result.image.pixels, {region.x - place.solved.x, region.y - place.solved.y, 0,
                                            region.width, region.height, data.shape().depth});
  result.psf = plan.psf;
  result.recipe.region = region;
  result.recipe.cropped = plan.recipe.cropped;
  report.warn(result.report.warnings);
  result.report = std::move(report);
  placePatch(result, data);
  measureStars(result.report.stars, data, result.image);
  return result;
}

std::optional<Result> recropped(const Result& result, const Image& data) {
  if (!result.recipe.region || (result.patch.empty() && !result.recipe.cropped))
    return std::nullopt;
  Result other = result;
  if (other.patch.empty()) other.patch = cropped(result.image, *result.recipe.region).pixels;
  other.recipe.cropped = !result.recipe.cropped;
  placePatch(other, data);
  return other;
}

}  // namespace proxlens
