#pragma once

#include <fmt/format.h>

#include "core/base/text.h"

namespace proxlens {

// Rounds to this many significant digits, so that the result prints with no more than those.
inline double roundedToDigits(double number, int digits) {
  return parseNumber(fmt::format("{:.{}g}", number, digits)).value_or(number);
}

}  // namespace proxlens
