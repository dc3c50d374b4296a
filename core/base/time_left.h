#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace proxlens {

// Estimates how long a stage of work will still take, from its pace so far.
class TimeLeft {
 public:
  using Clock = std::chrono::steady_clock;

  // In whole seconds. Nothing until the pace is known, or where the wait is too short to mention.
  // Another stage, or a fraction that has fallen far, starts afresh.
  std::optional<int> after(std::string_view stage, double fraction,
                           Clock::time_point now = Clock::now());

 private:
  std::string stage_;
  Clock::time_point began_;
  double first_ = 0;
  double last_ = 3;
};

}  // namespace proxlens
