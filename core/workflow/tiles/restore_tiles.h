#pragma once

#include "core/workflow/tiles/restore_file.h"

namespace proxlens {

// The share of free memory that a job takes. Threads and the allocator reserve addresses, and other
// programs want some memory too.
constexpr double usableShare = 0.8;

struct MemoryBudget {
  double bytes = 0;     // For pictures and solvers.
  double program = 0;   // What a cap must allow on top.
  bool capped = false;  // Set by the user, and not by what the machine has free.
};

struct Tiling {
  MemoryBudget budget;
  Recipe sized;                      // The request at its most demanding.
  Shape psfShape;                    // A guess, where the PSF is to be estimated.
  const ChosenBlur* blur = nullptr;  // Where it is not.
};

// The part of restoreFile for a picture that does not fit in memory. It makes one plan,
// solves overlapping tiles of it, and blends them on disk.
FileResult restoreTiles(ImageSource& source, const FileJob& job, const Recipe& recipe,
                        const Tiling& tiling, Observer& observer, const std::stop_token& stop);

}  // namespace proxlens
