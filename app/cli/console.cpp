#include "app/cli/console.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <csignal>
#include <mutex>
#include <nlohmann/json.hpp>
#include <thread>

#include "core/base/messages.h"
#include "core/base/platform.h"

namespace proxlens::cli {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t barCells = 20;
constexpr std::size_t widestLine = 79;

std::atomic<bool> interrupted = false;

void noteInterrupt(int) {
  interrupted = true;
}

// A signal handler may do little more than set a flag, so this thread passes the flag on.
void watchInterrupts(const std::stop_token& leaving, std::stop_source source) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any never;
  const auto pause = [&](auto time) { never.wait_for(lock, leaving, time, [] { return false; }); };
  while (!interrupted && !leaving.stop_requested()) pause(20ms);
  source.request_stop();
  // One Ctrl-C can arrive twice, from the terminal and from a wrapper such as timeout.
  pause(1s);
  std::signal(SIGINT, SIG_DFL);
}

}  // namespace

Console::Console(const Arguments& arguments)
    : json_(arguments.has("json")),
      quiet_(arguments.has("quiet")),
      terminal_(platform::isTerminal(stderr)) {}

Console::~Console() {
  clearBar();
}

std::vector<Option> Console::options() {
  return {{"json", "", "Print the result as one JSON object."},
          {.name = "quiet", .help = "Print no progress and no warnings.", .letter = 'q'}};
}

void Console::progress(std::string_view stage, double fraction, std::string_view detail) {
  const auto now = std::chrono::steady_clock::now();
  if (quiet_ || !terminal_ || now - drawn_ < 100ms) return;
  drawn_ = now;
  fraction = fraction > 0 ? std::min(fraction, 1.0) : 0;
  const std::string filled(static_cast<std::size_t>(fraction * barCells), '#');
  // A line that wraps could not be drawn over.
  const std::optional<int> left = timeLeft_.after(stage, fraction, now);
  const std::string line =
      fmt::format("{} [{:.<{}}] {:3.0f}%  {}{}", stage, filled, barCells, 100 * fraction,
                  left ? fmt::format("{} s left  ", *left) : "", detail)
          .substr(0, widestLine);
  barWidth_ = std::max(barWidth_, line.size());
  std::fprintf(stderr, "\r%-*s", static_cast<int>(barWidth_), line.c_str());
}

void Console::clearBar() {
  if (barWidth_ > 0) std::fprintf(stderr, "\r%*s\r", static_cast<int>(barWidth_), "");
  barWidth_ = 0;
}

void Console::warn(const std::string& warning) {
  if (std::ranges::find(warnings_, warning) != warnings_.end()) return;
  warnings_.push_back(warning);
  note("Warning: " + warning);
}

void Console::warn(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) warn(warning);
}

void Console::note(std::string_view line) {
  if (!quiet_) error(line);
}

void Console::error(std::string_view line) {
  clearBar();
  std::fprintf(stderr, "%s\n", printable(line).c_str());
}

void Console::result(std::string_view text, nlohmann::ordered_json object) {
  clearBar();
  if (json_) {
    object["warnings"] = warnings_;
    fmt::print("{}\n", object.dump(2, ' ', false, nlohmann::json::error_handler_t::replace));
  } else if (!text.empty()) {
    fmt::print("{}{}", text, text.ends_with('\n') ? "" : "\n");
  }
}

void Console::report(std::string_view text, nlohmann::ordered_json object) {
  result(quiet_ ? "" : text, std::move(object));
}

ExitCode Console::stoppedWithNothing(nlohmann::ordered_json object) {
  note("Stopped before there was a result. No file was changed.");
  object["stop_reason"] = "stopped";
  result("", std::move(object));
  return exitInterrupted;
}

std::stop_token stopOnInterrupt() {
  static const std::stop_source source;
  static const std::jthread watcher = [] {
    std::signal(SIGINT, noteInterrupt);
    return std::jthread(watchInterrupts, source);
  }();
  return source.get_token();
}

}  // namespace proxlens::cli
