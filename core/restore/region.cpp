#include "core/restore/region.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/image/region_sources.h"
#include "core/restore/measurements.h"

namespace proxlens {
namespace {

Array<double> throughAllSlices(const Array<double>& values, const Region& region) {
  return crop(values, {region.x, region.y, 0, region.width, region.height, values.shape().depth});
}

}  // namespace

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

CutInputs::CutInputs(Inputs whole, const Recipe& recipe, const Region& region)
    : inputs_{.data = &data_,
              .psf = whole.psf.within({region.x, region.y}),
              .files = whole.files,
              .piece = whole.piece} {
  requireInside(region, whole.data->shape());
  Region& picture = inputs_.picture.emplace(whole.wholePicture());
  picture.x -= region.x;
  picture.y -= region.y;
  if (whole.start == nullptr && recipe.startsFromFile()) {
    whole.start = &(start_ = whole.files.readStart(recipe.start));
  }
  if (whole.mask == nullptr && !recipe.mask.empty()) {
    whole.mask = &(mask_ = whole.files.readMask(recipe.mask, whole.data->shape()));
  }
  requireShapes(whole);
  data_ = cropped(*whole.data, region);
  if (whole.truth != nullptr) inputs_.truth = &(truth_ = cropped(*whole.truth, region));
  if (whole.start != nullptr) inputs_.start = &(start_ = throughAllSlices(*whole.start, region));
  if (whole.mask != nullptr) {
    requireMaskShape(whole.mask->shape(), whole.data->shape());
    inputs_.mask = &(mask_ = throughAllSlices(*whole.mask, region));
  }
}

}  // namespace proxlens
