#pragma once

#include <filesystem>
#include <initializer_list>
#include <optional>

#include "app/cli/command.h"
#include "core/image/image.h"
#include "core/job/recipe.h"

// Options that several commands take, each beside the function that reads it.

namespace proxlens::cli {

std::vector<Option> joined(std::initializer_list<std::vector<Option>> groups);

// --psf, --noise, ... and --recipe, which the others override.
std::vector<Option> recipeOptions();
Recipe recipeFrom(const Arguments& arguments);

// The program applies --threads before the command runs.
Option threadsOption();

Option forceOption();
// Throws InputError unless each of these options that was given names a file of its own that can be
// written: a new one, or any with --force.
void checkOutputs(const Arguments& arguments, std::initializer_list<std::string_view> names);

Option depthOption();
// The type in which to store a result at `path`: --depth, or else floating where the format can and
// the input's type where it cannot. Throws InputError where the format cannot hold the picture.
SampleType depthFrom(const Arguments& arguments, const std::filesystem::path& path,
                     const Image& input, Precision precision);

}  // namespace proxlens::cli
