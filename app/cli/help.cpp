#include "app/cli/help.h"

#include <fmt/format.h>

#include <algorithm>

namespace proxlens::cli {
namespace {

constexpr std::size_t lineWidth = 80;
constexpr std::size_t optionColumn = 24;
constexpr std::size_t summaryColumn = 14;

// The width of UTF-8 text: its bytes, less the continuation bytes.
std::size_t columns(std::string_view text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; });
}

std::string spelling(const Option& option) {
  if (option.positional) return option.value + (option.repeats ? "..." : "");
  return fmt::format("{}--{} {}", option.letter != 0 ? fmt::format("-{}, ", option.letter) : "",
                     option.name, option.value);
}

}  // namespace

std::string hanging(std::string_view term, std::string_view text, std::size_t indent) {
  std::string lines(term);
  std::size_t column = columns(term);
  if (!term.empty() && column >= indent) column = lineWidth;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(text.size(), word.size() + 1));
    if (column > indent && column + 1 + columns(word) > lineWidth) {
      lines += '\n';
      column = 0;
    }
    const std::size_t gap = column <= indent ? indent - column : 1;
    lines.append(gap, ' ').append(word);
    column += gap + columns(word);
  }
  return lines + '\n';
}

std::string usage(const Command& command) {
  std::string line = "proxlens-cli " + command.name;
  for (const Option& option : command.options) {
    if (option.positional) {
      line += option.required ? " " + spelling(option) : " [" + spelling(option) + "]";
    } else if (option.required) {
      line += option.letter != 0 ? fmt::format(" -{} {}", option.letter, option.value)
                                 : " " + spelling(option);
    }
  }
  return line + " [options]";
}

std::string commandHelp(const Command& command) {
  std::string text =
      fmt::format("Usage: {}\n\n{}\n", usage(command), hanging("", command.description, 0));
  for (const Option& option : command.options) {
    text += hanging("  " + spelling(option), option.help, optionColumn);
  }
  if (!command.examples.empty()) text += "\nExamples:\n";
  for (const std::string& example : command.examples) text += "  proxlens-cli " + example + '\n';
  return text;
}

std::string programHelp() {
  std::string text =
      "ProxLens deblurs pictures and stacks.\n\nUsage: proxlens-cli COMMAND [options]\n\n";
  for (const Command& command : commands())
    text += hanging("  " + command.name, command.summary, summaryColumn);
  return text +
         "\nAn INPUT is a path or sample:NAME. A choice is name or name:key=value,key=value.\n"
         "'proxlens-cli COMMAND --help' explains a command, and --version prints the\n"
         "version. Exit status: 0 done, 1 failed, 2 bad option or input, 130 interrupted.\n\n"
         "To begin:\n"
         "  proxlens-cli deblur photo.jpg -o sharp.png --psf blind\n";
}

}  // namespace proxlens::cli
