#pragma once

#include <optional>
#include <string>

#include "core/array/shape.h"

namespace proxlens {

// The rule of a decision that was made because a check failed.
constexpr const char* checkFailed = "check-failed";

// One test of a result that needs no truth. docs/checks.md has the methods.
struct Check {
  std::string kind;  // As --json names it.
  double value = 0;
  double limit = 0;
  std::optional<Index> channel;  // From 0; nothing where the picture has one, or is in colour.
  std::string text;

  bool passed() const { return !(value > limit); }
  // The text, after the channel where there is one.
  std::string sentence() const {
    return channel ? "Channel " + std::to_string(*channel + 1) + ": " + text : text;
  }
  bool operator==(const Check&) const = default;
};

}  // namespace proxlens
