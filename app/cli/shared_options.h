#pragma once

#include <initializer_list>

#include "app/cli/command.h"
#include "core/io/image_file.h"
#include "core/recipe/recipe.h"

// Options that several commands take, each beside the function that reads it.

namespace proxlens::cli {

std::vector<Option> joined(std::initializer_list<std::vector<Option>> groups);

// The names in a catalogue, for Option::words.
std::vector<std::string> namesIn(const Catalogue& catalogue);

// "gaussian:sigma=,background= or cauchy:gamma=,background=": each entry but auto, with its keys.
std::string usageOf(const Catalogue& catalogue);

// --psf, --noise, ... and --recipe, which the others override.
std::vector<Option> recipeOptions();
// Throws InputError for any fault in the recipe that does not depend on the picture. `except` names
// an option that means something else to the command.
Recipe recipeFrom(const Arguments& arguments, std::string_view except = {});
// --region and --crop.
std::vector<Option> regionOptions();

// The program applies --threads before the command runs.
Option threadsOption();

Option memoryOption();
Index memoryFrom(const Arguments& arguments);  // 0 where it is not given.

Option forceOption();

Option seriesOption();
ReadOptions readOptionsFrom(const Arguments& arguments);

Option depthOption();
Option qualityOption();
Option stripMetadataOption();
Option keepLocationOption();
// From --depth, --strip-metadata, --keep-location and --force.
WriteOptions writeOptionsFrom(const Arguments& arguments, Precision precision = Precision::float32);

// Those for the file of --save-psf, which keeps every digit.
WriteOptions psfWriteOptionsFrom(const Arguments& arguments);

// A positional argument that must be given.
Option requiredArgument(const std::string& name, const std::string& value, const std::string& help,
                        const std::vector<std::string>& words = {});
Option inputArgument(const std::string& help);
Option outputOption(const std::string& help);

}  // namespace proxlens::cli
