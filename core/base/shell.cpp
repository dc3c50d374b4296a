#include "core/base/shell.h"

#include <algorithm>

namespace proxlens {
namespace {

bool needsNoQuotes(std::string_view word, std::string_view plainMarks) {
  const auto plain = [&](char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
           (letter >= '0' && letter <= '9') || plainMarks.find(letter) != std::string_view::npos;
  };
  // zsh expands a leading '='.
  return !word.empty() && word[0] != '=' && std::ranges::all_of(word, plain);
}

std::string quotedForPosix(std::string_view word) {
  if (needsNoQuotes(word, "_-+=.,:/@%")) return std::string(word);
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return quoted + '\'';
}

std::string quotedForCommandPrompt(std::string_view word) {
  if (needsNoQuotes(word, "_-+=.:/\\")) return std::string(word);
  std::string quoted = "\"";
  // Backslashes before a quote count in pairs.
  const auto close = [&] {
    quoted.append(quoted.size() - 1 - quoted.find_last_not_of('\\'), '\\');
    quoted += '"';
  };
  for (const char letter : word) {
    if (letter != '%' && letter != '"') {
      quoted += letter;
      continue;
    }
    // Quotes protect neither of these. A caret does, but only outside the quotes.
    close();
    quoted += letter == '%' ? "^%\"" : R"(\^"")";
  }
  close();
  return quoted;
}

}  // namespace

std::string shellQuoted(std::string_view word, Shell shell) {
  return shell == Shell::posix ? quotedForPosix(word) : quotedForCommandPrompt(word);
}

}  // namespace proxlens
