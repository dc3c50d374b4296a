#pragma once

#include <array>

#include "core/array/shape.h"
#include "core/base/function_ref.h"

namespace proxlens {

// Caps the threads of the whole process; 0 means all cores. Results do not depend on it.
void setThreadCount(int count);

// The most workers that one loop can have, and so the scratch spaces that a kernel needs.
int workerCapacity();

// Calls body(task, worker) for each task in [0, tasks). No two calls run at once with one worker.
void parallelFor(Index tasks, FunctionRef<void(Index task, int worker)> body);

// Runs `work` with all its loops on the calling thread, so that runs side by side time fairly.
void runOnOneThread(FunctionRef<void()> work);

using Sums = std::array<double, 6>;

// Cuts `items`, of `itemSize` values each, into blocks; calls body(begin, end, worker) on each and
// adds what they return. Blocks and order depend on the sizes alone, so sums are reproducible.
Sums parallelSum(Index items, Index itemSize,
                 FunctionRef<Sums(Index begin, Index end, int worker)> body);

// The same blocks, with nothing to add.
void parallelBlocks(Index items, Index itemSize,
                    FunctionRef<void(Index begin, Index end, int worker)> body);

}  // namespace proxlens
