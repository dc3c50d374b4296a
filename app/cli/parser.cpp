// The only file that includes CLI11, which is slow to compile.
#include "app/cli/parser.h"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>

#include "app/cli/help.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace proxlens::cli {
namespace {

CLI::Option* declare(CLI::App& app, const Option& option) {
  std::string names = "--" + option.name;
  if (option.letter != 0) names += fmt::format(",-{}", option.letter);
  if (option.value.empty()) return app.add_flag(names)->disable_flag_override();
  return app.add_option(names)->expected(1)->take_all();
}

[[noreturn]] void refuseOption(const Command& command, const std::string& word) {
  std::vector<std::string> names;
  for (const Option& option : command.options) {
    if (!option.positional) names.push_back("--" + option.name);
  }
  const std::string name = word.substr(0, word.find('='));
  throw InputError(
      fmt::format("{} has no option '{}'. {}", command.name, name, suggestion(name, names)));
}

// Hands the words that no option took to the positional arguments, in order.
void addPositionals(const Command& command, const std::vector<std::string>& words,
                    Arguments& arguments) {
  const auto& options = command.options;
  auto next = std::ranges::find_if(options, &Option::positional);
  bool literal = false;
  for (const std::string& word : words) {
    if (!literal && word == "--") {
      literal = true;
      continue;
    }
    if (!literal && word.size() > 1 && word[0] == '-') refuseOption(command, word);
    if (next == options.end()) {
      throw InputError(
          fmt::format("'{}' is one argument too many. Usage: {}", word, usage(command)));
    }
    arguments.add(next->name, word);
    if (!next->repeats) next = std::ranges::find_if(next + 1, options.end(), &Option::positional);
  }
}

void check(const Command& command, const Option& option, const std::vector<std::string>& values) {
  const std::string name = option.positional ? option.value : "--" + option.name;
  if (option.required && values.empty()) {
    throw InputError(fmt::format("{} needs {}. Usage: {}", command.name, name, usage(command)));
  }
  if (option.value.empty()) return;
  if (values.size() > 1 && !option.repeats) {
    throw InputError(fmt::format("{} is given twice. Keep one.", name));
  }
  for (const std::string& value : values) {
    if (value.empty()) throw InputError(fmt::format("{} is empty. {}", name, option.help));
    if (!option.positional && value.starts_with("--")) {
      throw InputError(fmt::format("{} needs its {} before '{}'.", name, option.value, value));
    }
  }
}

}  // namespace

std::optional<Arguments> parse(const Command& command, std::vector<std::string> words) {
  CLI::App app;
  app.allow_extras()->allow_windows_style_options(false);
  std::vector<std::pair<const Option*, const CLI::Option*>> declared;
  for (const Option& option : command.options) {
    if (!option.positional) declared.emplace_back(&option, declare(app, option));
  }
  try {
    std::ranges::reverse(words);  // CLI11 takes them from the back.
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw InputError(
        fmt::format("{}. See 'proxlens-cli {} --help'.", trimmed(error.what()), command.name));
  }
  Arguments arguments;
  for (const auto& [option, given] : declared) {
    for (const std::string& value : given->results()) {
      arguments.add(option->name, option->value.empty() ? "" : value);
    }
  }
  addPositionals(command, app.remaining(), arguments);
  for (const Option& option : command.options) check(command, option, arguments.all(option.name));
  return arguments;
}

}  // namespace proxlens::cli
