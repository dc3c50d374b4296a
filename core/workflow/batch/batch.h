#pragma once

#include "core/workflow/tiles/restore_file.h"

namespace proxlens {

// Share `index` of `count`, from 1.
struct Shard {
  Index index = 1;
  Index count = 1;
};

// From "I/N". Throws InputError.
Shard parseShard(std::string_view text);

struct BatchItem {
  std::string input;
  std::filesystem::path output;
};

struct Batch {
  std::vector<std::string> inputs;  // Files, samples, or folders that stand for their pictures.
  std::filesystem::path folder;
  std::string format;  // An extension for the outputs; empty to keep each input's.
  Shard shard;
  WriteOptions writing;  // Without force, an output that is whole counts as done.
  Index memory = 0;      // As in FileJob.
  ReadOptions reading;
};

// The shard's files, in order of name, with one for each OME set. It depends on the inputs alone,
// so every shard finds the same split. Throws InputError where two would share an output, or one
// would replace an input.
std::vector<BatchItem> planBatch(const Batch& batch);

struct BatchOutcome {
  enum class Status { done, skipped, refused, failed, stopped };

  Status status = Status::done;
  std::string error;  // `refused` is for an InputError, and `failed` for any other.
  Report report;
  bool unchanged = false;  // It is done, but no blur was found to undo.
};

class BatchObserver : public Observer {
 public:
  virtual void planned(const std::vector<BatchItem>& /*items*/) {}
  virtual void starting(std::size_t /*index*/) {}
  virtual void finished(std::size_t /*index*/, const BatchOutcome& /*outcome*/) {}
};

// Restores the files one by one, each with its own autos. One that fails is reported, and the rest
// go on. One that is stopped is not saved, since it would then count as done. Throws InputError
// only for what is wrong with the whole batch.
void runBatch(const Batch& batch, const Recipe& recipe, BatchObserver& observer,
              const std::stop_token& stop = {});

}  // namespace proxlens
