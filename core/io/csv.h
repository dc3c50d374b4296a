#pragma once

#include <string>
#include <string_view>

namespace proxlens {

// One cell of a CSV row: quoted where needed, and with an apostrophe before text that a spreadsheet
// would take for a formula.
std::string csvField(std::string_view text);

// A cell that reads back as the same number; empty for NaN.
std::string csvNumber(double number);

}  // namespace proxlens
