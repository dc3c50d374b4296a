#include <fmt/format.h>

#include <cstdio>
#include <exception>
#include <new>

#include "app/cli/help.h"
#include "app/cli/parser.h"
#include "core/array/parallel.h"
#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/platform.h"
#include "core/base/text.h"
#include "core/base/version.h"

namespace proxlens::cli {
namespace {

const Command& commandNamed(const std::string& name) {
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    if (command.name == name) return command;
    names.push_back(command.name);
  }
  throw InputError(fmt::format("There is no command '{}'. {}", name, suggestion(name, names)));
}

ExitCode run(const std::vector<std::string>& words) {
  if (words.empty()) {
    fmt::print(stderr, "{}", programHelp());
    return exitBadInput;
  }
  if (words[0] == "--version") {
    fmt::print("proxlens-cli {}\n", version());
    return exitDone;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    fmt::print("{}", words.size() > 1 ? commandHelp(commandNamed(words[1])) : programHelp());
    return exitDone;
  }
  const Command& command = commandNamed(words[0]);
  const std::optional<Arguments> arguments = parse(command, {words.begin() + 1, words.end()});
  if (!arguments) {
    fmt::print("{}", commandHelp(command));
    return exitDone;
  }
  setThreadCount(static_cast<int>(arguments->integer("threads", 1, 4096).value_or(0)));
  return command.run(*arguments);
}

ExitCode fail(ExitCode code, const char* message) {
  std::fprintf(stderr, "proxlens-cli: %s\n", printable(message).c_str());
  return code;
}

}  // namespace
}  // namespace proxlens::cli

int main(int count, char** words) {
  using namespace proxlens::cli;
  proxlens::platform::surviveFileSizeLimit();
  proxlens::platform::keepFreedMemory();
  try {
    const ExitCode code = run(proxlens::platform::startConsole(count, words));
    return std::fflush(stdout) == 0 ? code
                                    : fail(exitFailure, "Standard output cannot be written.");
  } catch (const proxlens::InputError& error) {
    return fail(exitBadInput, error.what());
  } catch (const std::bad_alloc&) {
    return fail(exitFailure, "Out of memory. Give deblur a cap with --memory to work in tiles.");
  } catch (const std::exception& error) {
    return fail(exitFailure, error.what());
  }
}
