#include "core/races/table_text.h"

#include <algorithm>
#include <span>
#include <string_view>

#include "core/base/messages.h"

namespace proxlens {
namespace {

using Replacement = std::pair<std::string_view, std::string_view>;

constexpr Replacement markdownEscapes[] = {{"|", "\\|"}, {"\\", "\\\\"}, {"](", "]\\("}};

// After a line break a bracket or a star would be read as its option.
constexpr Replacement latexEscapes[] = {{"\\", "\\textbackslash{}"},
                                        {"&", "\\&"},
                                        {"%", "\\%"},
                                        {"$", "\\$"},
                                        {"#", "\\#"},
                                        {"_", "\\_"},
                                        {"{", "\\{"},
                                        {"}", "\\}"},
                                        {"~", "\\textasciitilde{}"},
                                        {"^", "\\textasciicircum{}"},
                                        {"<", "$<$"},
                                        {">", "$>$"},
                                        {"|", "$|$"},
                                        {"[", "{[}"},
                                        {"*", "{*}"},
                                        {"–", "--"},
                                        {"−", "$-$"},
                                        {"α", "$\\alpha$"},
                                        {"β", "$\\beta$"},
                                        {"γ", "$\\gamma$"},
                                        {"δ", "$\\delta$"},
                                        {"η", "$\\eta$"},
                                        {"θ", "$\\theta$"},
                                        {"λ", "$\\lambda$"},
                                        {"μ", "$\\mu$"},
                                        {"ρ", "$\\rho$"},
                                        {"σ", "$\\sigma$"},
                                        {"τ", "$\\tau$"},
                                        {"ℓ", "$\\ell$"},
                                        {"₁", "$_1$"},
                                        {"₂", "$_2$"}};

std::string escapedWith(std::span<const Replacement> escapes, std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto found = std::ranges::find_if(
        escapes, [&](const Replacement& escape) { return text.starts_with(escape.first); });
    result += found != escapes.end() ? found->second : text.substr(0, 1);
    text.remove_prefix(found != escapes.end() ? found->first.size() : 1);
  }
  return result;
}

// "<b" would open a tag, but "< 1e-6" would not.
std::string markdownCell(std::string_view text) {
  std::string cell = escapedWith(markdownEscapes, printable(text));
  for (std::size_t at = cell.find('<'); at != cell.npos; at = cell.find('<', at + 2)) {
    if (cell[at + 1] != ' ') cell.insert(at, "\\");
  }
  return cell;
}

// "1.5e-07" becomes 1.5 × 10⁻⁷.
std::string withPowers(std::string cell) {
  const auto isDigit = [&](std::size_t i) { return cell[i] >= '0' && cell[i] <= '9'; };
  for (std::size_t at = cell.find('e', 1); at != cell.npos; at = cell.find('e', at + 1)) {
    if (!isDigit(at - 1) || (cell[at + 1] != '-' && cell[at + 1] != '+') || !isDigit(at + 2))
      continue;
    std::size_t length = 0;
    const int power = std::stoi(cell.substr(at + 1), &length);
    const std::string typeset = "${}\\times10^{" + std::to_string(power) + "}$";
    cell.replace(at, length + 1, typeset);
    at += typeset.size() - 1;
  }
  return cell;
}

std::size_t lettersIn(std::string_view utf8) {
  return std::count_if(utf8.begin(), utf8.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

std::string markdownTable(const Table& table) {
  Table cells = table;
  std::vector<std::size_t> widths(table.front().size());
  for (auto& row : cells) {
    for (std::size_t i = 0; i < row.size(); ++i)
      widths[i] = std::max(widths[i], lettersIn(row[i] = markdownCell(row[i])));
  }
  std::string text;
  for (const auto& row : cells) {
    for (std::size_t i = 0; i < row.size(); ++i)
      text += "| " + row[i] + std::string(widths[i] + 1 - lettersIn(row[i]), ' ');
    text += "|\n";
    if (&row != &cells.front()) continue;
    for (const std::size_t width : widths) text += '|' + std::string(width + 2, '-');
    text += "|\n";
  }
  return text;
}

std::string latexTable(const Table& table, std::size_t labels) {
  std::string text = "\\begin{tabular}{" + std::string(labels, 'l') +
                     std::string(table.front().size() - labels, 'r') + "}\n\\hline\n";
  for (const auto& row : table) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string cell = escapedWith(latexEscapes, printable(row[i]));
      text +=
          (i > 0 ? " & " : "") + (i < labels || &row == &table.front() ? cell : withPowers(cell));
    }
    text += &row == &table.front() ? " \\\\\n\\hline\n" : " \\\\\n";
  }
  return text + "\\hline\n\\end{tabular}\n";
}

}  // namespace proxlens
