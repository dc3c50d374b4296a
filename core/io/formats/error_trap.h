#pragma once

#include <csetjmp>
#include <exception>

#include "core/io/formats/format.h"

namespace proxlens {

// libpng and libjpeg leave a failed call by longjmp, and an exception must not pass through them.
// This stores the exception, and rethrows it outside the library.
class ErrorTrap {
 public:
  // Runs library calls. longjmp skips destructors, so `calls` must hold no object that has one.
  template <class Calls>
  void run(const Calls& calls) {
    if (setjmp(return_) != 0) std::rethrow_exception(error_);
    calls();
  }

  // Runs our code inside a callback of the library; what it throws comes out of run().
  template <class Work>
  void callback(const Work& work) {
    try {
      work();
      return;
    } catch (...) {
      error_ = std::current_exception();
    }
    std::longjmp(return_, 1);
  }

  // For the library's error handler. Does not return.
  void damaged(const char* message) {
    callback([=] { throwDamaged(message); });
  }

 private:
  std::jmp_buf return_{};
  std::exception_ptr error_;
};

}  // namespace proxlens
