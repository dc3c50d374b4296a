#include <fmt/format.h>
#include <fmt/ranges.h>

#include "app/cli/shared_options.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace proxlens::cli {
namespace {

// The part that is the same for every shell: two functions in the syntax that bash and zsh share.
// Given the command and the word before the cursor, they set the words to offer.
std::string offers() {
  const auto spaced = [](const std::vector<std::string>& words) {
    return fmt::format("{}", fmt::join(words, " "));
  };
  std::vector<std::string> names;
  std::string values;
  std::string options;
  for (const Command& command : commands()) {
    names.push_back(command.name);
    std::vector<std::string> flags{"--help"};
    std::string positional;
    for (const Option& option : command.options) {
      if (option.positional) {
        if (positional.empty()) positional = spaced(option.words);
        continue;
      }
      flags.push_back("--" + option.name);
      if (option.value.empty()) continue;
      const std::string letter =
          option.letter != 0 ? fmt::format("|{}/-{}", command.name, option.letter) : "";
      values += fmt::format("    {}/--{}{}) offered='{}' ;;\n", command.name, option.name, letter,
                            spaced(option.words));
    }
    values += fmt::format("    {}/*) offered='{}' ;;\n", command.name, positional);
    options += fmt::format("    {}) offered='{}' ;;\n", command.name, spaced(flags));
  }
  return fmt::format(R"(_proxlens_cli_values() {{
  case $1/$2 in
{}    /*) offered='{}' ;;
  esac
}}

_proxlens_cli_options() {{
  case $1 in
{}    *) offered='--help --version' ;;
  esac
}}
)",
                     values, spaced(names), options);
}

// Bash breaks words at a colon, so "sample:ca" is put together again from the line itself. Where
// no word fits, file names are offered.
constexpr std::string_view bashEnding = R"script(
_proxlens_cli() {
  local line=${COMP_LINE:0:COMP_POINT} offered='' command='' typed
  local word=${line##* }
  read -ra typed <<<"${line%"$word"}"
  if ((${#typed[@]} > 1)); then command=${typed[1]}; fi
  if [[ $word == -* ]]; then
    _proxlens_cli_options "$command"
  else
    _proxlens_cli_values "$command" "${typed[-1]}"
  fi
  mapfile -t COMPREPLY < <(compgen -W "$offered" -- "$word")
  if [[ $word == *:* && $COMP_WORDBREAKS == *:* ]]; then COMPREPLY=("${COMPREPLY[@]#*:}"); fi
  if [[ -n $command && $offered == *sample:* && $word != sample:* ]]; then COMPREPLY=(); fi
}
complete -o default -F _proxlens_cli proxlens-cli
)script";

constexpr std::string_view zshEnding = R"script(
local offered='' command=''
if ((CURRENT > 2)); then command=${words[2]}; fi
if [[ $PREFIX == -* ]]; then
  _proxlens_cli_options "$command"
else
  _proxlens_cli_values "$command" "${words[CURRENT - 1]}"
fi
if [[ $offered == *sample:* && $PREFIX != sample:* ]]; then offered=''; fi
compadd -- ${=offered} || _files
)script";

ExitCode printCompletion(const Arguments& arguments) {
  const std::string shell = lowerCase(arguments.text("shell"));
  if (shell == "bash") {
    fmt::print("# Completion of proxlens-cli in bash.\n\n{}{}", offers(), bashEnding);
  } else if (shell == "zsh") {
    fmt::print("#compdef proxlens-cli\n\n{}{}", offers(), zshEnding);
  } else {
    throw InputError(fmt::format("There is no completion for '{}'. Choose bash or zsh.", shell));
  }
  return exitDone;
}

}  // namespace

Command completionCommand() {
  return {"completion",
          "Print a script for a shell's Tab key",
          "Prints a script with which the shell completes commands, options and choices. An "
          "installed ProxLens already has it in place.",
          {requiredArgument("shell", "SHELL", "bash or zsh.", {"bash", "zsh"})},
          {"completion bash"},
          printCompletion};
}

}  // namespace proxlens::cli
