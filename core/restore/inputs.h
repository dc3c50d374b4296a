#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/estimate/survey/measurements.h"
#include "core/image/image_source.h"
#include "core/model/blur.h"
#include "core/recipe/recipe.h"
#include "core/restore/report.h"

namespace proxlens {

class Examination;

// The PSF of a request.
struct ChosenBlur {
  Recipe recipe;  // The request with its PSFs, their grid, their light and their flaws spelt out.
  Blur psf;       // One channel, or one for each; each sums to 1. Empty if still to be made.
  Report report;
};

// How to get the files that a recipe names. Restoring reads none itself: without these functions,
// such a name is an InputError, unless Inputs holds its values.
struct PictureFiles {
  using Reader = Image (*)(const std::string& name, std::vector<std::string>* warnings);

  Reader picture = nullptr;
  Reader pictureOrTable = nullptr;

  // Throws InputError.
  Image readPsf(const std::string& name, std::vector<std::string>& warnings) const;
};

// The pictures of one restoration. All but the data are optional, and none is copied.
struct Inputs {
  const Image* data = nullptr;
  const Image* truth = nullptr;
  // Each of these stands in for what the recipe names, for callers that already hold it.
  Blur psf;
  const Array<double>* start = nullptr;
  const Array<double>* mask = nullptr;
  PictureFiles files;
  const ChosenBlur* blur = nullptr;  // An earlier answer to the same question; see `reusedBlur`.
  // Where the data is a part of a picture, that picture in the data's coordinates.
  std::optional<Region> picture;
  Examination* examination = nullptr;  // `solve` adds each part to it, where there is one.

  // What a grid of kernels spans, unless it was estimated from the data.
  Region wholePicture() const { return picture.value_or(wholeRegion(data->shape())); }
  // The one that is held, or else the one that the recipe names; null without one. Throws
  // InputError.
  Values startFor(const Recipe& recipe) const;
  Values maskFor(const Recipe& recipe) const;
};

// Throws InputError unless the recipe has settings for one channel, or for each of the picture's.
void requireChannels(const Recipe& recipe, const ImageHeader& header);

// Throws InputError unless the start and the truth, where given, have the shape of the data.
void requireShapes(const Inputs& inputs);

// Throws InputError unless the mask has the data's size, or that of one of its slices.
void requireMaskShape(const Shape& mask, const Shape& data);

// Throws the InputError for a mask, a start or a truth that does not fit the data.
[[noreturn]] void refuseShape(std::string_view what, const Shape& shape, const Shape& data);

}  // namespace proxlens
