#include "core/solvers/record.h"

#include <array>

namespace proxlens {

std::string_view name(StopReason reason) {
  static constexpr std::array names{"converged", "iterations", "seconds",
                                    "stopped",   "precision",  "diverged"};
  return names.at(static_cast<std::size_t>(reason));
}

std::string_view describe(StopReason reason) {
  static constexpr std::array phrases{
      "Converged", "Reached the iteration limit",    "Reached the time limit",
      "Stopped",   "Reached the limit of precision", "Diverged, and kept the last good iterate"};
  return phrases.at(static_cast<std::size_t>(reason));
}

}  // namespace proxlens
