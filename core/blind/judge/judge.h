#pragma once

#include <vector>

#include "core/blind/judge/rivals.h"

namespace proxlens {

// What the judge is shown of one rival: its cues against those of no blur and of the best of the
// others, the shape of its kernel, and the state of the picture.
std::vector<float> evidenceOn(const Rivals& rivals, std::size_t index);

// Gives each blur its judgement, by a small network that scripts/training/train_judge.py fits on
// simulated photographs. The best of the free kernels is then polished.
void judge(Rivals& rivals, const Scene& scene, const std::stop_token& stop);

}  // namespace proxlens
