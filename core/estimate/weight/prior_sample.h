#pragma once

#include "core/array/array.h"
#include "core/base/function_ref.h"
#include "core/model/model.h"

namespace proxlens {

// A problem small enough to solve many times, whose best weight is about that of the whole.
struct PriorSample {
  Array<double> data;
  Model model;
  std::vector<Region> crops;  // Where its parts lie in the picture; none if it is the whole.
};

using RegionReader = FunctionRef<Array<double>(const Region&)>;

// The whole of a small picture. Of a large one, a few crops from its busiest to its middling parts,
// stacked along z with no coupling between them; of a large stack, its busiest block. The picture
// is read a region at a time, row after row.
PriorSample samplePicture(const Shape& shape, RegionReader read, const Shape& psf,
                          const Model& model);

// The shape of that sample's data.
Shape sampleShape(const Shape& shape, const Shape& psf);

}  // namespace proxlens
