#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/image/image.h"

namespace proxlens {

// A picture that is built into the programs: `sample:NAME` on the command line.
struct Sample {
  std::string name;
  std::string title;
  std::string summary;
  std::string credit;
  // Blurred as it was taken, so it has no truth and nothing is to be simulated.
  bool blurred = false;
  // Choices as the user would type them: what to simulate on a sharp sample, in its own units, or
  // what restores a blurred one.
  std::string psf;
  std::string noise;
};

const std::vector<Sample>& samples();

// Both throw InputError with the nearest name.
const Sample& findSample(std::string_view name);
Image loadSample(std::string_view name);

}  // namespace proxlens
