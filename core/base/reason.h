#pragma once

#include <string>

namespace proxlens {

// Why something was chosen for the user.
struct Reason {
  std::string rule;  // A short name that scripts may rely on, such as "cross-validation".
  std::string text;  // One or more sentences for people.

  bool operator==(const Reason&) const = default;
};

template <class T>
struct Reasoned {
  T value;
  Reason reason;
};

}  // namespace proxlens
