#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/recipe/recipe.h"

namespace proxlens {

constexpr int mostSweepValues = 100;

// One setting and the values to try.
struct SweepAxis {
  // "iterations", or a choice and one of its parameters, as "prior.weight" or "psf.sigma".
  std::string key;
  std::vector<double> values;  // Where empty, `count` values around the recipe's own are taken.
  int count = 9;
};

// Reads KEY, KEY=a,b,c or KEY=LOW:HIGH:COUNT, which steps in equal ratios where HIGH is at least
// ten times LOW. Throws InputError.
SweepAxis parseSweepAxis(std::string_view text);

// Throws InputError for a key or a value that is wrong whatever the recipe's autos turn out to be.
void checkSweepAxis(const Recipe& recipe, const SweepAxis& axis);

// The keys of the numbers that the recipe's choices have, the weight first.
std::vector<std::string> sweepKeys(const Recipe& recipe);
// Whether the setting has no effect on a picture of one slice.
bool needsDepth(std::string_view key);
// Each throws InputError for any other key.
Parameter sweptParameter(const Recipe& recipe, std::string_view key);
// That of the first channel; nothing while it is on auto.
std::optional<double> sweptValue(const Recipe& recipe, std::string_view key);
// Sets it in every channel. Also throws for a value out of range.
Recipe withSweptValue(Recipe recipe, std::string_view key, double value);
// With the choice that the setting belongs to as it is in another recipe.
Recipe withSweptChoice(Recipe recipe, std::string_view key, const Recipe& from);

// From `low` to `high`, to three or four digits.
std::vector<double> spacedValues(double low, double high, int count);
// A range worth looking at around a value.
std::pair<double, double> rangeAround(const Parameter& parameter, double value);

}  // namespace proxlens
