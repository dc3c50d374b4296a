#include <fmt/format.h>

#include <array>
#include <nlohmann/json.hpp>

#include "app/cli/console.h"
#include "app/cli/output_check.h"
#include "app/cli/run_report.h"
#include "app/cli/shared_options.h"
#include "core/base/messages.h"
#include "core/workflow/batch/batch.h"

namespace proxlens::cli {
namespace {

using Status = BatchOutcome::Status;

// Says how each file went as it ends, and keeps the tally.
class BatchReport final : public BatchObserver {
 public:
  BatchReport(Console& console, OutputCheck check) : console_(console), check_(std::move(check)) {}

  void planned(const std::vector<BatchItem>& items) override {
    for (const BatchItem& item : items) check_.claim(item.output, "output");
    items_ = items;
  }
  void starting(std::size_t index) override { current_ = index; }
  void preparing(std::string_view stage, double) override { show(stage); }
  void iterated(const TraceRow& row, const Iterate&) override {
    show(fmt::format("iteration {}", row.record.iteration));
  }

  void finished(std::size_t index, const BatchOutcome& outcome) override {
    const BatchItem& item = items_[index];
    constexpr std::array names{"done", "skipped", "failed", "failed", "stopped"};
    const char* status = names[static_cast<int>(outcome.status)];
    ++counts_[static_cast<int>(outcome.status)];
    if (outcome.unchanged) ++unchanged_;
    const std::string line =
        fmt::format("[{}/{}] {}: {}.", index + 1, items_.size(), quotedName(item.input),
                    outcome.unchanged ? "left as it was" : status);
    nlohmann::ordered_json file{
        {"input", item.input}, {"output", item.output.string()}, {"status", status}};
    if (outcome.error.empty()) {
      console_.note(line);
      file.update(reportFields(outcome.report));
    } else {
      console_.error(fmt::format("{} {}", line, outcome.error));
      file["error"] = outcome.error;
    }
    for (const std::string& warning : outcome.report.warnings) {
      console_.warn(fmt::format("{}: {}", quotedName(item.input), warning));
    }
    files_.push_back(std::move(file));
  }

  ExitCode conclude(bool stopped) {
    const int failed = count(Status::refused) + count(Status::failed);
    std::string text =
        fmt::format("{} restored, {} skipped as done before, {} failed.",
                    count(Status::done) - unchanged_, count(Status::skipped), failed);
    if (unchanged_ > 0)
      text += fmt::format(" {} saved unchanged, with no blur undone.", unchanged_);
    if (stopped) text += " Stopped; the same command carries on from here.";
    console_.report(text, {{"done", count(Status::done)},
                           {"unchanged", unchanged_},
                           {"skipped", count(Status::skipped)},
                           {"failed", failed},
                           {"files", files_}});
    if (stopped) return exitInterrupted;
    return count(Status::failed) > 0 ? exitFailure : failed > 0 ? exitBadInput : exitDone;
  }

 private:
  int count(Status status) const { return counts_[static_cast<int>(status)]; }
  void show(std::string_view detail) {
    console_.progress(fmt::format("File {} of {}", current_ + 1, items_.size()),
                      static_cast<double>(current_) / items_.size(), detail);
  }

  Console& console_;
  int unchanged_ = 0;
  OutputCheck check_;
  std::vector<BatchItem> items_;
  std::size_t current_ = 0;
  std::array<int, 5> counts_{};
  nlohmann::ordered_json files_ = nlohmann::ordered_json::array();
};

ExitCode runBatch(const Arguments& arguments) {
  Console console(arguments);
  const Recipe recipe = recipeFrom(arguments);
  const Batch batch{.inputs = arguments.all("input"),
                    .folder = arguments.text("output"),
                    .format = arguments.text("format"),
                    .shard = parseShard(arguments.text("shard", "1/1")),
                    .writing = writeOptionsFrom(arguments, recipe.precision),
                    .memory = memoryFrom(arguments),
                    .reading = readOptionsFrom(arguments)};
  BatchReport report(console, OutputCheck(arguments, recipe));
  const std::stop_token stop = stopOnInterrupt();
  runBatch(batch, recipe, report, stop);
  return report.conclude(stop.stop_requested());
}

}  // namespace

Command batchCommand() {
  Option inputs = inputArgument("Pictures, or folders of pictures.");
  inputs.repeats = true;
  Option folder = outputOption("The folder for the results, which keep their inputs' names.");
  folder.value = "DIR";
  return {
      "batch",
      "Restore many files with one recipe",
      "Restores many files with one recipe; what it leaves on auto is chosen for each file. A "
      "bad file is reported and the rest go on. A file whose result is whole is skipped, so the "
      "same command carries on after an interruption.",
      joined({{inputs, folder},
              recipeOptions(),
              regionOptions(),
              {{"shard", "I/N",
                "Do only share I of N, with I from 1. Shards that are given the same inputs "
                "split them without talking to each other."},
               {"format", "FORMAT", "Save in this format, such as tif, and not in each input's.",
                usualExtensions()},
               seriesOption(),
               depthOption(),
               qualityOption(),
               stripMetadataOption(),
               keepLocationOption(),
               threadsOption(),
               memoryOption(),
               {"force", "", "Restore again the files whose results exist."}},
              Console::options()}),
      {"batch night/*.fits -o sharp --psf stars",
       "batch stacks -o restored --recipe recipe.json --shard 2/8"},
      runBatch};
}

}  // namespace proxlens::cli
