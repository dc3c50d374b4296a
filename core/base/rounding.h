#pragma once

#include <fmt/core.h>

#include "core/base/text.h"

namespace proxlens {

// The number that is printed with this many significant digits, so that it also prints that short.
inline double roundedToDigits(double number, int digits) {
  return parseNumber(fmt::format("{:.{}g}", number, digits)).value_or(number);
}

}  // namespace proxlens
