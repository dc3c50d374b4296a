#pragma once

#include <chrono>
#include <nlohmann/json_fwd.hpp>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "app/cli/command.h"

#include "core/base/time_left.h"

namespace proxlens::cli {

// What a command says. Results go to stdout, as text or as one JSON object; progress and warnings
// go to stderr, unless --quiet.
class Console {
 public:
  explicit Console(const Arguments& arguments);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  // --json and --quiet.
  static std::vector<Option> options();

  // Draws a bar where stderr is a terminal, ten times a second at most.
  void progress(std::string_view stage, double fraction, std::string_view detail = {});
  void warn(const std::string& warning);
  void warn(const std::vector<std::string>& warnings);
  // A line about work done, on stderr.
  void note(std::string_view line);
  // The same for a failure that the command outlives; --quiet does not hide it.
  void error(std::string_view line);
  // Prints `text`, or with --json `object` and the warnings so far as its field "warnings".
  void result(std::string_view text, nlohmann::ordered_json object);
  // The same for a command whose real result is a file: --quiet drops the text.
  void report(std::string_view text, nlohmann::ordered_json object);
  // Ends a command that Ctrl-C stopped before it had anything worth saving.
  ExitCode stoppedWithNothing(nlohmann::ordered_json object);

 private:
  void clearBar();

  bool json_;
  bool quiet_;
  bool terminal_;
  std::size_t barWidth_ = 0;
  TimeLeft timeLeft_;
  std::chrono::steady_clock::time_point drawn_;
  std::vector<std::string> warnings_;
};

// From now on the first Ctrl-C requests a stop on this token, and a second ends the program.
std::stop_token stopOnInterrupt();

}  // namespace proxlens::cli
