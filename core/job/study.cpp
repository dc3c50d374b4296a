#include "core/job/study.h"

#include <fmt/core.h>

#include "core/base/error.h"
#include "core/io/matrix_file.h"
#include "core/job/measurements.h"

namespace proxlens {
namespace {

void requireInside(const Region& region, const Shape& shape) {
  if (region.x >= 0 && region.y >= 0 && region.z >= 0 && region.width > 0 && region.height > 0 &&
      region.depth > 0 && region.x + region.width <= shape.width &&
      region.y + region.height <= shape.height && region.z + region.depth <= shape.depth) {
    return;
  }
  throw InputError(fmt::format("The region of {}×{} at ({}, {}) is not inside the picture of {}.",
                               region.width, region.height, region.x, region.y, describe(shape)));
}

}  // namespace

Study::Study(const Inputs& inputs, const Recipe& recipe, const std::optional<Region>& region,
             StudyObserver& observer, const std::stop_token& stop)
    : inputs_(inputs) {
  const Shape& shape = inputs.data->shape();
  if (region) requireInside(*region, shape);
  if (inputs_.start == nullptr && recipe.startsFromFile()) {
    inputs_.start = &(start_ = loadInput(recipe.start).pixels);
  }
  if (inputs_.mask == nullptr && !recipe.mask.empty()) {
    inputs_.mask = &(mask_ = readImageOrMatrix(recipe.mask).pixels);
  }
  requireShapes(inputs_);
  RunForwarder forwarder(observer, 0);
  resolved_ = resolve(inputs_, recipe, forwarder, stop);
  inputs_.psf = &resolved_.psf;
  if (region) cutTo(*region);
}

void Study::cutTo(const Region& region) {
  const auto cut = [&](const Image& image) {
    return MemorySource(image).read(region, 0, image.timePoints);
  };
  inputs_.data = &(data_ = cut(*inputs_.data));
  if (inputs_.truth != nullptr) inputs_.truth = &(truth_ = cut(*inputs_.truth));
  if (inputs_.start != nullptr) inputs_.start = &(start_ = crop(*inputs_.start, region));
  if (inputs_.mask != nullptr) {
    const Region flat{region.x, region.y, 0, region.width, region.height, 1};
    inputs_.mask = &(mask_ = crop(*inputs_.mask, inputs_.mask->shape().depth == 1 ? flat : region));
  }
}

}  // namespace proxlens
