#pragma once

#include <functional>
#include <stop_token>

#include "core/array/array.h"

namespace proxlens {

// How a long estimate reports and is stopped. Once stopped it returns its best so far.
struct Progress {
  std::function<void(double fraction)> advanced;
  std::function<void(const Array<double>& psf)> psfImproved;
  std::stop_token stop;

  void report(double fraction) const {
    if (advanced) advanced(fraction);
  }
};

}  // namespace proxlens
