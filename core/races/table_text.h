#pragma once

#include <string>
#include <vector>

namespace proxlens {

// A header row, and then the others, all of one length.
using Table = std::vector<std::vector<std::string>>;

// Aligned, so that it also reads well as plain text.
std::string markdownTable(const Table& table);
// A tabular that needs no package. The first `labels` columns are names, and the rest figures.
std::string latexTable(const Table& table, std::size_t labels = 1);

}  // namespace proxlens
