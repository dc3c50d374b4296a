#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace proxlens {

struct TableCell {
  std::string text;  // Without quotes or blanks around it.
  std::optional<double> number;
};

struct TableRow {
  int line = 0;                  // From 1.
  std::vector<TableCell> cells;  // Without empty ones at the end.
};

// Finds the separator and the decimal mark of decoded text, and splits it. Empty lines and comments
// are left out. Throws an InputError where a comma could mean two things.
std::vector<TableRow> splitTable(std::string_view text);

}  // namespace proxlens
