#pragma once

#include <cstdint>
#include <string>

#include "core/recipe/recipe.h"
#include "core/restore/simulate.h"

namespace proxlens::test {

// Seeded overlapping blocks on a slope, from 20 to about 220, in double precision.
Image blocks(const Shape& shape, std::uint64_t seed = 1);

// Those blocks, blurred and with noise. The choices are as on the command line.
Simulated blurredBlocks(const Shape& shape, const std::string& psf, const std::string& noise,
                        std::uint64_t seed = 1);

// A recipe from options, such as "--psf box:size=3 --linear-light".
Recipe recipeOf(const std::string& options);

}  // namespace proxlens::test
