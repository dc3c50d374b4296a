#pragma once

namespace proxlens {

struct Limits {
  int iterations = 1000;
  // Converged when F has moved by less than this fraction per iteration over the last ten.
  // With 0 only the other limits, or exhausted precision, end the run.
  double tolerance = 0;
  double seconds = 0;  // 0 for no limit.
};

}  // namespace proxlens
