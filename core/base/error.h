#pragma once

#include <stdexcept>

namespace proxlens {

// Something the user gave is wrong. The message names the cause and, where there is one, the
// remedy. The command line exits with 2; any other exception is a failure while running.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace proxlens
