#include "core/restore/region.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/image/region_sources.h"

namespace proxlens {

void requireInside(const Region& region, const Shape& picture) {
  if (region.x >= 0 && region.y >= 0 && region.width > 0 && region.height > 0 &&
      region.x + region.width <= picture.width && region.y + region.height <= picture.height) {
    return;
  }
  throw InputError(fmt::format("The region of {}×{} at ({}, {}) is not inside the picture of {}.",
                               region.width, region.height, region.x, region.y, describe(picture)));
}

Region widened(const Region& region, const Shape& psf, const Shape& frame) {
  const Index left = std::max<Index>(region.x - psf.width / 2, 0);
  const Index top = std::max<Index>(region.y - psf.height / 2, 0);
  const Index right = std::min(region.x + region.width + psf.width / 2, frame.width);
  const Index bottom = std::min(region.y + region.height + psf.height / 2, frame.height);
  return {left, top, 0, right - left, bottom - top, frame.depth};
}

Recipe withoutRegion(Recipe recipe) {
  recipe.region.reset();
  recipe.cropped = false;
  return recipe;
}

Region pictureAround(const Recipe& recipe, const Shape& frame) {
  const Region region = recipe.region.value_or(Region{});
  return {-region.x, -region.y, 0, frame.width, frame.height, frame.depth};
}

CutInputs::CutInputs(Inputs whole, const Recipe& recipe, const Region& region)
    : inputs_{.data = &data_, .psf = whole.psf.within({region.x, region.y}), .files = whole.files} {
  requireInside(region, whole.data->shape());
  Region& picture = inputs_.picture.emplace(whole.wholePicture());
  picture.x -= region.x;
  picture.y -= region.y;
  const Values start = whole.startFor(recipe), mask = whole.maskFor(recipe);
  whole.start = start.get();
  requireShapes(whole);
  const auto throughAllSlices = [&](const Array<double>& values) {
    return crop(values, {region.x, region.y, 0, region.width, region.height, values.shape().depth});
  };
  data_ = cropped(*whole.data, region);
  if (whole.truth != nullptr) inputs_.truth = &(truth_ = cropped(*whole.truth, region));
  if (whole.start != nullptr) inputs_.start = &(start_ = throughAllSlices(*whole.start));
  if (mask) inputs_.mask = &(mask_ = throughAllSlices(*mask));
}

}  // namespace proxlens
