#include "core/parameters/choice.h"

#include <fmt/format.h>

#include <set>

#include "core/base/error.h"
#include "core/base/text.h"

namespace proxlens {

std::size_t endOfValue(std::string_view text) {
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == ',' && depth <= 0) return i;
    depth += static_cast<int>(text[i] == '(') - static_cast<int>(text[i] == ')');
  }
  return std::string_view::npos;
}

Choice Choice::parse(std::string_view text, const Catalogue& catalogue) {
  const std::size_t colon = text.find(':');
  Choice choice(catalogue.at(text.substr(0, colon)));
  std::string_view rest = colon == std::string_view::npos ? "" : text.substr(colon + 1);
  std::set<std::string> seen;
  while (!trimmed(rest).empty()) {
    const std::size_t equals = rest.find('=');
    if (equals == std::string_view::npos || rest.find(',') < equals) {
      throw InputError(fmt::format(
          "In '{}', '{}' is not of the form key=value. Decimals take a point, not a comma.", text,
          rest.substr(0, rest.find(','))));
    }
    const Parameter& parameter = choice.parameter(lowerCase(trimmed(rest.substr(0, equals))));
    if (!seen.insert(parameter.key).second) {
      throw InputError(fmt::format("In '{}', {} is given twice.", text, parameter.key));
    }
    rest.remove_prefix(equals + 1);
    const std::size_t end =
        parameter.kind == Parameter::Kind::path ? std::string_view::npos : endOfValue(rest);
    choice.set(parameter.key, rest.substr(0, end));
    rest = end == std::string_view::npos ? "" : rest.substr(end + 1);
  }
  return choice;
}

const Parameter& Choice::parameter(std::string_view key) const {
  if (const Parameter* found = entry_->find(key)) return *found;
  std::vector<std::string> keys;
  keys.reserve(entry_->parameters.size());
  for (const Parameter& known : entry_->parameters) keys.push_back(known.key);
  throw InputError(fmt::format("{} has no parameter '{}'. {}", name(), key, suggestion(key, keys)));
}

const std::string& Choice::text(std::string_view key) const {
  const auto found = changed_.find(key);
  return found != changed_.end() ? found->second : parameter(key).defaultValue;
}

std::optional<double> Choice::number(std::string_view key) const {
  return parseNumber(text(key));
}

Choice& Choice::set(std::string_view key, std::string_view text) {
  const Parameter& declared = parameter(key);
  std::string value = declared.checked(text, name());
  const std::optional<double> number = parseNumber(value);
  if (value == declared.defaultValue || (number && number == parseNumber(declared.defaultValue))) {
    changed_.erase(declared.key);
  } else {
    changed_[declared.key] = std::move(value);
  }
  return *this;
}

Choice& Choice::set(std::string_view key, double number) {
  return set(key, formatNumber(number));
}

std::string Choice::toString() const {
  std::string text = name();
  char separator = ':';
  for (const Parameter& declared : entry_->parameters) {
    const auto found = changed_.find(declared.key);
    if (found == changed_.end()) continue;
    text += fmt::format("{}{}={}", separator, declared.key, found->second);
    separator = ',';
  }
  return text;
}

}  // namespace proxlens
