#include "core/parameters/parameter.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/parameters/formula.h"

namespace proxlens {

std::string Parameter::checked(std::string_view text, std::string_view owner) const {
  if (kind == Kind::path) return std::string(text);
  if (kind == Kind::formula) {
    try {
      return Formula(text, words).text();
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}{}{}: {}", owner, owner.empty() ? "" : ": ", key, error.what()));
    }
  }
  std::string word = lowerCase(trimmed(text));
  if (std::ranges::find(words, word) != words.end()) return word;
  const std::optional<double> number = parseNumber(word);
  if (kind != Kind::word && number && *number >= minimum && *number <= maximum &&
      (kind == Kind::real || *number == std::floor(*number))) {
    return formatNumber(*number);
  }
  const bool micrometres = unit == "nm" && number && *number < minimum && 1000 * *number >= minimum;
  throw InputError(fmt::format(
      "{}{}{} must be {}, not '{}'.{}", owner, owner.empty() ? "" : ": ", key, allowed(), text,
      micrometres
          ? fmt::format(" It is in nanometres, so for micrometres give {:g}.", 1000 * *number)
          : ""));
}

std::string Parameter::allowed() const {
  if (kind == Kind::path) return "a file";
  if (kind == Kind::formula) return "a formula of " + listed(words, "and");
  if (kind == Kind::word) return listed(words, "or");
  return fmt::format("{} from {:g} to {:g}{}{}", kind == Kind::real ? "a number" : "a whole number",
                     minimum, maximum, words.empty() ? "" : ", or ", listed(words, "or"));
}

const Parameter* Entry::find(std::string_view key) const {
  const auto found = std::ranges::find(parameters, key, &Parameter::key);
  return found == parameters.end() ? nullptr : &*found;
}

const Entry* Catalogue::find(std::string_view name) const {
  const auto found = std::ranges::find(entries, lowerCase(trimmed(name)), &Entry::name);
  return found == entries.end() ? nullptr : &*found;
}

const Entry& Catalogue::at(std::string_view name) const {
  if (const Entry* entry = find(name)) return *entry;
  std::vector<std::string> names;
  names.reserve(entries.size());
  for (const Entry& entry : entries) names.push_back(entry.name);
  throw InputError(fmt::format("There is no {} '{}'. {}", family, name, suggestion(name, names)));
}

}  // namespace proxlens
