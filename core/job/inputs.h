#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/image/image_source.h"

namespace proxlens {

// The pictures of one restoration. All but the data are optional, and all are borrowed.
struct Inputs {
  const Image* data = nullptr;
  const Image* truth = nullptr;
  // Each of these stands in for what the recipe names, for callers that already hold it.
  const Array<double>* psf = nullptr;
  const Array<double>* start = nullptr;
  const Array<double>* mask = nullptr;
};

// The picture that an INPUT names: a path, or sample:NAME. Throws InputError.
Image loadInput(const std::string& input, std::vector<std::string>* warnings = nullptr);
// The same, to be read a region at a time.
std::unique_ptr<ImageSource> openInput(const std::string& input);

// The mask that a recipe names for a picture of this shape: a file, or strokes of a brush.
Array<double> loadMask(const std::string& mask, const Shape& picture);

}  // namespace proxlens
