#pragma once

#include "core/restore/resolve.h"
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
  std::optional<Resolved> psf;  // Unless it is to be estimated.
  Shape psfShape;               // Its shape, or a guess.
};

// The part of restoreFile for a picture that does not fit in memory. It settles every auto once,
// solves overlapping tiles with those settings, and blends them on disk.
FileResult restoreTiles(ImageSource& source, const FileJob& job, const Recipe& recipe,
                        Tiling tiling, Observer& observer, const std::stop_token& stop);

}  // namespace proxlens
