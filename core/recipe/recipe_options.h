#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/recipe/recipe.h"

// A recipe in the words of the command line.

namespace proxlens {

// An option of `deblur` without its dashes, such as "prior", and its value; empty for a switch.
struct Setting {
  std::string option;
  std::string value;

  bool operator==(const Setting&) const = default;
};

// Every option that is part of a recipe.
const std::vector<std::string>& settingNames();

// The options that turn the default recipe into this one.
std::vector<Setting> toSettings(const Recipe& recipe);

// Overrides the recipe. psf, noise and prior are given once, or once for each channel.
Recipe withSettings(Recipe recipe, const std::vector<Setting>& settings);

// From "X,Y,W,H", and back. Throws InputError.
Region parseRegion(std::string_view text);
std::string toString(const Region& region);
std::string toString(const StopAt& place);

// Like Choice::toString, with numbers rounded for the eye.
std::string briefly(const Choice& choice);

// The `proxlens-cli deblur` line that gives the recipe's pixels.
std::string deblurCommand(std::string_view input, std::string_view output, const Recipe& recipe);

}  // namespace proxlens
