#include "app/cli/command.h"

#include "core/base/text.h"
#include "core/parameters/parameter.h"

namespace proxlens::cli {
namespace {

std::optional<double> checkedNumber(const Arguments& arguments, std::string_view name,
                                    Parameter::Kind kind, double minimum, double maximum) {
  if (!arguments.has(name)) return std::nullopt;
  const Parameter range{
      .key = "--" + std::string(name), .kind = kind, .minimum = minimum, .maximum = maximum};
  return parseNumber(range.checked(arguments.text(name), ""));
}

}  // namespace

std::vector<std::string> Arguments::all(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? std::vector<std::string>{} : found->second;
}

std::string Arguments::text(std::string_view name, std::string_view defaultValue) const {
  const auto found = values_.find(name);
  return found == values_.end() ? std::string(defaultValue) : found->second.back();
}

std::optional<double> Arguments::number(std::string_view name, double minimum,
                                        double maximum) const {
  return checkedNumber(*this, name, Parameter::Kind::real, minimum, maximum);
}

std::optional<long long> Arguments::integer(std::string_view name, double minimum,
                                            double maximum) const {
  const auto value = checkedNumber(*this, name, Parameter::Kind::integer, minimum, maximum);
  return value ? std::optional(static_cast<long long>(*value)) : std::nullopt;
}

}  // namespace proxlens::cli
