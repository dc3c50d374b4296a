#pragma once

#include <optional>

#include "core/io/image_file.h"
#include "core/metrics/quality.h"
#include "core/restore/restore.h"

namespace proxlens {

struct FileJob {
  std::string input;  // A path or sample:NAME.
  std::filesystem::path output;
  WriteOptions writing;
  // A cap in bytes on the memory of the whole process; 0 for what the machine has free. A picture
  // that would not fit is restored in tiles.
  Index memory = 0;
  std::string truth;           // Like `input`, or empty.
  bool keepsTrace = false;     // Otherwise a tiled run keeps only its last row.
  bool savesIfStopped = true;  // What a stopped run has so far, once it has iterated.
  ReadOptions reading;

  bool saves(const Result& result) const {
    return savesIfStopped ? !stoppedAtStart(result) : result.reason != StopReason::stopped;
  }
};

struct FileResult {
  Result result;  // Its image has no pixels: they are in the file.
  WriteReport written;
  Index tiles = 1;                 // In each channel and time point.
  std::optional<Quality> quality;  // With a truth.
  double dataPsnr = 0;             // Likewise.
};

// Restores from file to file. Whatever is wrong with the input or the output is an InputError
// before any solving.
FileResult restoreFile(const FileJob& job, const Recipe& recipe, Observer& observer,
                       const std::stop_token& stop = {});

}  // namespace proxlens
