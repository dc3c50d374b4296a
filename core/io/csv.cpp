#include "core/io/csv.h"

#include <fmt/format.h>

#include <cmath>

#include "core/base/text.h"

namespace proxlens {

std::string csvField(std::string_view text) {
  const std::string_view start = trimmed(text).substr(0, 1);
  const bool formula = start.find_first_of("=+-@") == 0 && !parseNumber(text);
  std::string field = fmt::format("{}{}", formula ? "'" : "", text);
  const bool comment = start == "%" || start == "/";
  if (!comment && field.find_first_of(",;\"\t\r\n#[]") == std::string::npos) return field;
  std::string quoted = "\"";
  for (const char letter : field) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string csvNumber(double number) {
  return std::isnan(number) ? "" : fmt::format("{}", number);
}

}  // namespace proxlens
