#include "core/workflow/study/sweep_axis.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/base/text.h"
#include "core/model/catalogue.h"
#include "core/solvers/catalogue.h"

namespace proxlens {
namespace {

constexpr std::string_view iterationsKey = "iterations";

// The choices that a key's first word names, one for each channel where they are a channel's.
template <class AnyRecipe>
auto choicesOf(AnyRecipe& recipe, std::string_view key) {
  const std::string_view owner = key.substr(0, key.find('.'));
  std::vector<decltype(&recipe.method)> choices;
  for (auto& channel : recipe.channels) {
    if (owner == "prior") choices.push_back(&channel.prior);
    if (owner == "psf") choices.push_back(&channel.psf);
    if (owner == "noise") choices.push_back(&channel.noise);
  }
  if (owner == "method") choices.push_back(&recipe.method);
  if (owner == "constraint") choices.push_back(&recipe.constraint);
  return choices;
}

[[noreturn]] void refuseKey(std::string_view key, const std::vector<std::string>& known) {
  throw InputError(
      fmt::format("These settings have no '{}' to vary. {}", key, suggestion(key, known)));
}

// The recipe, and what it may become as each auto of its first channel is settled.
std::vector<Recipe> outcomesOf(const Recipe& recipe) {
  std::vector<Recipe> outcomes{recipe};
  for (const Catalogue* catalogue : {&priorCatalogue(), &noiseCatalogue(), &methodCatalogue()}) {
    if (choicesOf(recipe, catalogue->family)[0]->name() != "auto") continue;
    for (const Entry& entry : catalogue->entries) {
      *choicesOf(outcomes.emplace_back(recipe), catalogue->family)[0] = Choice(entry);
    }
  }
  return outcomes;
}

std::vector<double> numbersIn(std::string_view list, char separator, std::string_view whole) {
  std::vector<double> numbers;
  for (std::size_t begin = 0; begin <= list.size();) {
    const std::size_t end = std::min(list.find(separator, begin), list.size());
    const std::string_view word = list.substr(begin, end - begin);
    const std::optional<double> number = parseNumber(word);
    if (!number) throw InputError(fmt::format("In '{}', '{}' is not a number.", whole, word));
    numbers.push_back(*number);
    begin = end + 1;
  }
  return numbers;
}

}  // namespace

SweepAxis parseSweepAxis(std::string_view text) {
  const std::size_t equals = text.find('=');
  SweepAxis axis{lowerCase(trimmed(text.substr(0, equals)))};
  if (equals == std::string_view::npos) return axis;
  const std::string_view list = text.substr(equals + 1);
  if (list.find(':') == std::string_view::npos) {
    axis.values = numbersIn(list, ',', text);
    if (axis.values.size() <= mostSweepValues) return axis;
    throw InputError(fmt::format("A sweep takes at most {} values of a setting.", mostSweepValues));
  }
  const std::vector<double> range = numbersIn(list, ':', text);
  if (range.size() != 3 || range[0] >= range[1] || range[2] < 2 || range[2] > mostSweepValues ||
      range[2] != std::floor(range[2])) {
    throw InputError(fmt::format(
        "In '{}', a range is LOW:HIGH:COUNT, with LOW below HIGH and a COUNT from 2 to {}.", text,
        mostSweepValues));
  }
  axis.values = spacedValues(range[0], range[1], static_cast<int>(range[2]));
  return axis;
}

void checkSweepAxis(const Recipe& recipe, const SweepAxis& axis) {
  std::set<std::string> keys;
  std::optional<Parameter> widest;
  for (const Recipe& outcome : outcomesOf(recipe)) {
    for (const std::string& key : sweepKeys(outcome)) {
      keys.insert(key);
      if (key != axis.key) continue;
      const Parameter parameter = sweptParameter(outcome, key);
      if (!widest) widest = parameter;
      widest->minimum = std::min(widest->minimum, parameter.minimum);
      widest->maximum = std::max(widest->maximum, parameter.maximum);
    }
  }
  if (!widest) refuseKey(axis.key, {keys.begin(), keys.end()});
  const bool whole = widest->kind == Parameter::Kind::integer;
  for (const double value : axis.values) {
    widest->checked(formatNumber(whole ? std::round(value) : value), "");
  }
}

std::vector<std::string> sweepKeys(const Recipe& recipe) {
  std::vector<std::string> keys;
  for (const char* owner : {"prior", "psf", "noise", "method", "constraint"}) {
    for (const Parameter& parameter : choicesOf(recipe, owner)[0]->entry().parameters) {
      if (parameter.kind == Parameter::Kind::real || parameter.kind == Parameter::Kind::integer) {
        keys.push_back(fmt::format("{}.{}", owner, parameter.key));
      }
    }
  }
  keys.emplace_back(iterationsKey);
  return keys;
}

bool needsDepth(std::string_view key) {
  return key == "psf.sigma-z" || key == "psf.z" || key == "psf.slices";
}

Parameter sweptParameter(const Recipe& recipe, std::string_view key) {
  const std::vector<std::string> keys = sweepKeys(recipe);
  if (std::ranges::find(keys, key) == keys.end()) refuseKey(key, keys);
  if (key != iterationsKey)
    return *choicesOf(recipe, key)[0]->entry().find(key.substr(key.find('.') + 1));
  return {.key = std::string(key),
          .label = "Iterations",
          .kind = Parameter::Kind::integer,
          .maximum = 1e9,
          .slider = {1, 1000, true}};
}

std::optional<double> sweptValue(const Recipe& recipe, std::string_view key) {
  const Parameter parameter = sweptParameter(recipe, key);
  if (key == iterationsKey) return recipe.iterations;
  return choicesOf(recipe, key)[0]->number(parameter.key);
}

Recipe withSweptValue(Recipe recipe, std::string_view key, double value) {
  const Parameter parameter = sweptParameter(recipe, key);
  if (parameter.kind == Parameter::Kind::integer) value = std::round(value);
  if (key == iterationsKey) {
    parameter.checked(formatNumber(value), "");
    recipe.iterations = static_cast<int>(value);
    recipe.tolerance = 0;
  }
  for (Choice* choice : choicesOf(recipe, key)) {
    if (choice->has(parameter.key)) choice->set(parameter.key, value);
  }
  return recipe;
}

Recipe withSweptChoice(Recipe recipe, std::string_view key, const Recipe& from) {
  recipe.channels.resize(std::max(recipe.channels.size(), from.channels.size()),
                         ChannelRecipe(recipe.channels[0]));
  const auto taken = choicesOf(from, key);
  for (std::size_t i = 0; Choice * choice : choicesOf(recipe, key))
    *choice = *taken[i++ % taken.size()];
  return recipe;
}

std::vector<double> spacedValues(double low, double high, int count) {
  const bool geometric = low > 0 && high >= 10 * low;
  // Enough digits to tell neighbours apart, and few enough to read and to type.
  const double step = geometric ? std::log(high / low) / count
                                : (high - low) / count / std::max(std::abs(low), std::abs(high));
  const int digits =
      step > 0 ? std::clamp(2 - static_cast<int>(std::floor(std::log10(step))), 3, 17) : 3;
  std::vector<double> values;
  for (int i = 0; i < count; ++i) {
    const double along = count > 1 ? 1.0 * i / (count - 1) : 0;
    double value = geometric ? low * std::pow(high / low, along) : low + along * (high - low);
    value = std::clamp(roundedToDigits(value, digits), low, high);
    if (values.empty() || value != values.back()) values.push_back(value);
  }
  return values;
}

std::pair<double, double> rangeAround(const Parameter& parameter, double value) {
  const Parameter::Slider& slider = parameter.slider;
  std::pair range{0.6 * value, 1.4 * value};
  if (parameter.key == iterationsKey) {
    range = {1, 256};
  } else if (parameter.unit == "°") {
    range = {value - 20, value + 20};
  } else if (value <= 0) {
    const bool set = slider.high > slider.low;
    range = {set ? slider.low : parameter.minimum, set ? slider.high : parameter.maximum};
  } else if (slider.logarithmic && slider.high >= 1e4 * slider.low) {
    range = {value / 16, value * 16};
  }
  const auto tidy = [&](double end) {
    if (parameter.kind == Parameter::Kind::integer) end = std::round(end);
    return std::clamp(roundedToDigits(end, 3), parameter.minimum, parameter.maximum);
  };
  return {tidy(range.first), tidy(range.second)};
}

}  // namespace proxlens
