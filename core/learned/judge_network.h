#pragma once

#include <span>

#include "core/array/shape.h"

namespace proxlens {

// The ensemble of scripts/training/train_judge.py, which weighs the evidence on a candidate blur.
struct JudgeNetwork {
  static constexpr Index inputs = 67;

  // Each is the mean over the members.
  struct Output {
    double gain = 0;    // In decibels.
    double chance = 0;  // That there is a gain.
  };
  static Output apply(std::span<const float> evidence);
};

}  // namespace proxlens
