#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace proxlens {

std::string_view trimmed(std::string_view text);
std::string lowerCase(std::string_view text);  // ASCII letters only.

// The whole text as a finite number with a decimal point, whatever the locale.
std::optional<double> parseNumber(std::string_view text);
// Comma-separated whole numbers below a billion; empty if any item is not one.
std::vector<std::ptrdiff_t> parseWholeNumbers(std::string_view text);
// The shortest text that reads back as the same number.
std::string formatNumber(double number);

// "a, b or c".
std::string listed(const std::vector<std::string>& words, std::string_view conjunction);
// "Did you mean 'sigma'?" where one candidate is near the misspelling, or else all of them.
std::string suggestion(std::string_view misspelt, const std::vector<std::string>& candidates);

}  // namespace proxlens
