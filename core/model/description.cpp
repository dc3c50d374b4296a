#include "core/model/description.h"

#include <fmt/format.h>

#include <cmath>

namespace proxlens {

Parameter levelParameter(std::string key, std::string label, std::string symbol,
                         std::string defaultValue, double minimum, std::string help) {
  return {.key = std::move(key),
          .label = std::move(label),
          .defaultValue = std::move(defaultValue),
          .minimum = minimum,
          .maximum = largestLevel,
          .words = {"auto"},
          .slider = {1e-3, 1e3, true},
          .unit = levelUnit,
          .symbol = std::move(symbol),
          .help = std::move(help)};
}

Parameter advanced(Parameter parameter) {
  parameter.advanced = true;
  return parameter;
}

Parameter backgroundParameter() {
  Parameter parameter =
      levelParameter("background", "Background", "b", "0", 0,
                     "Even light that is not part of the object, such as the sky. It is "
                     "taken out of the result.");
  parameter.slider = {0, 100};
  return parameter;
}

Parameter weightParameter() {
  return {.key = "weight",
          .label = "Weight",
          .defaultValue = "auto",
          .maximum = largestLevel,
          .words = {"auto", "discrepancy"},
          .slider = {1e-5, 1e2, true},
          .symbol = "ρ",
          .help = "More gives a smoother picture; less gives more detail and more noise."};
}

Parameter deltaParameter() {
  return advanced(
      levelParameter("delta", "Smoothing", "δ", "auto", 1 / largestLevel,
                     "Differences below this are smoothed as noise; larger ones count as edges."));
}

std::string numberOrSymbol(const Choice& choice, std::string_view key, std::string_view symbol) {
  const std::optional<double> number = choice.has(key) ? choice.number(key) : std::nullopt;
  if (!number) return std::string(symbol);
  const double size = std::abs(*number);
  const std::string digits =
      size >= 999.5 && size < 1e6 ? fmt::format("{:.0f}", size) : fmt::format("{:.3g}", size);
  const std::size_t mark = digits.find('e');
  std::string text = (*number < 0 ? "−" : "") + digits.substr(0, mark);
  if (mark == std::string::npos) return text;
  constexpr const char* raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  const int exponent = std::stoi(digits.substr(mark + 1));
  text += exponent < 0 ? "·10⁻" : "·10";
  for (const char digit : std::to_string(std::abs(exponent))) text += raised[digit - '0'];
  return text;
}

}  // namespace proxlens
