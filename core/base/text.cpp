#include "core/base/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>
#include <utility>

namespace proxlens {
namespace {

// Levenshtein's distance.
std::size_t editDistance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = std::exchange(row[i], std::min({replaced, row[i] + 1, row[i - 1] + 1}));
    }
  }
  return row.back();
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lower;
}

std::optional<double> parseNumber(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(number)) {
    return std::nullopt;
  }
  return number;
}

std::vector<std::ptrdiff_t> parseWholeNumbers(std::string_view text) {
  std::vector<std::ptrdiff_t> numbers;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find(',', begin), text.size());
    const std::optional<double> number = parseNumber(trimmed(text.substr(begin, end - begin)));
    if (!number || std::abs(*number) >= 1e9 || *number != std::floor(*number)) return {};
    numbers.push_back(static_cast<std::ptrdiff_t>(*number));
    begin = end + 1;
  }
  return numbers;
}

std::string formatNumber(double number) {
  std::string plain = fmt::format("{}", number);
  std::string brief = fmt::format("{:g}", number);
  return brief.size() + 2 < plain.size() && parseNumber(brief) == number ? brief : plain;
}

std::string listed(const std::vector<std::string>& words, std::string_view conjunction) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 < words.size() ? ", " : fmt::format(" {} ", conjunction);
    text += words[i];
  }
  return text;
}

std::string suggestion(std::string_view misspelt, const std::vector<std::string>& candidates) {
  if (candidates.empty()) return "It takes none.";
  const std::string word = lowerCase(misspelt.substr(0, 64));
  const auto distance = [&](const std::string& other) { return editDistance(word, other); };
  const std::string& nearest = *std::ranges::min_element(candidates, {}, distance);
  if (distance(nearest) <= std::max<std::size_t>(2, word.size() / 3)) {
    return fmt::format("Did you mean '{}'?", nearest);
  }
  return fmt::format("Choose from {}.", listed(candidates, "or"));
}

}  // namespace proxlens
