#include "core/workflow/batch/batch.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/text.h"
#include "core/io/atomic_file.h"
#include "core/io/formats/format.h"
#include "core/io/formats/stacks/ome_set.h"
#include "core/psf/catalogue.h"
#include "core/recipe/origin.h"
#include "core/restore/choose/choose.h"
#include "core/workflow/files/input_files.h"

namespace proxlens {
namespace {

namespace fs = std::filesystem;
using Status = BatchOutcome::Status;

bool isAmong(const std::vector<FormatName>& formats, const fs::path& extension) {
  return std::ranges::any_of(formats, [&](const FormatName& format) {
    return std::ranges::count(format.extensions, lowerCase(extension.string())) > 0;
  });
}

// The file's name without the extension of a packer.
fs::path plainName(const std::string& input) {
  if (input.starts_with("sample:")) return input.substr(input.find(':') + 1);
  const fs::path name = fs::path(input).filename();
  return name.extension() == ".gz" || name.extension() == ".fz" ? name.stem() : name;
}

std::set<std::string> expanded(const std::vector<std::string>& inputs) {
  std::set<std::string> files;
  for (const std::string& input : inputs) {
    std::error_code error;
    if (!fs::is_directory(input, error)) {
      files.insert(input);
      continue;
    }
    bool found = false;
    for (const fs::directory_entry& entry : fs::directory_iterator(input, error)) {
      const fs::path name = plainName(entry.path().string());
      if (name.string().starts_with('.') || !isAmong(readableFormats(), name.extension())) continue;
      files.insert(entry.path().string());
      found = true;
    }
    if (!found) {
      throw InputError(
          fmt::format("The folder {} holds no picture files that can be read.", quotedName(input)));
    }
  }
  return files;
}

// An OME set opens whole from any of its files, so one stands for it: its companion file, or else
// the first by name.
std::vector<std::string> oneForEachSet(const std::set<std::string>& files,
                                       const ReadOptions& options) {
  std::vector<std::string> ordered(files.begin(), files.end());
  std::ranges::stable_partition(
      ordered, [](const std::string& file) { return lowerCase(file).ends_with(".ome"); });
  std::vector<std::string> kept;
  std::set<fs::path> covered;
  for (const std::string& file : ordered) {
    if (covered.contains(identityOf(file))) continue;
    kept.push_back(file);
    for (const fs::path& other : otherFilesOfSet(file, options)) covered.insert(identityOf(other));
  }
  return kept;
}

fs::path outputName(const std::string& input, const std::string& format) {
  fs::path name = plainName(input);
  const bool known = isAmong(imageFormats(), name.extension());
  if (known && format.empty()) return name;
  // An extension that is only read stays in the name: cameras save a raw file and a JPEG as twins.
  return (known ? name.stem() : name).concat(format.empty() ? ".tif" : format);
}

// What lies where a result belongs. A copy that was interrupted, or a machine that went down, can
// leave a file that is empty or ends early.
enum class EarlierOutput { none, whole, unfinished, foreign };

EarlierOutput earlierOutput(const fs::path& path) {
  std::error_code unknown;
  if (!fs::is_regular_file(path, unknown)) return EarlierOutput::none;
  const std::unique_ptr<ByteSource> bytes = openBytes(path);
  if (bytes->text(0, signatureBytes).find_first_not_of('\0') == std::string::npos)
    return EarlierOutput::unfinished;
  if (formatOfContent(*bytes) == nullptr) return EarlierOutput::foreign;
  try {
    readLastPixel(*openImage(path));
    return EarlierOutput::whole;
  } catch (const InputError&) {
    return EarlierOutput::unfinished;
  }
}

BatchOutcome restoreItem(const BatchItem& item, const Batch& batch, const Recipe& recipe,
                         Observer& observer, const std::stop_token& stop) {
  try {
    const EarlierOutput earlier =
        batch.writing.force ? EarlierOutput::none : earlierOutput(item.output);
    if (earlier == EarlierOutput::whole) return {Status::skipped};
    WriteOptions writing = batch.writing;
    writing.force = writing.force || earlier == EarlierOutput::unfinished;
    const FileJob job{.input = item.input,
                      .output = item.output,
                      .writing = writing,
                      .memory = batch.memory,
                      .savesIfStopped = false,
                      .reading = batch.reading};
    FileResult done = restoreFile(job, recipe, observer, stop);
    if (done.result.reason == StopReason::stopped) return {Status::stopped};
    done.result.report.warn(done.written.warnings);
    if (earlier == EarlierOutput::unfinished)
      done.result.report.warn(
          {"Its earlier result was empty or cut short, and has been replaced."});
    return {.status = Status::done,
            .report = std::move(done.result.report),
            .unchanged = leavesAsItWas(done.result.recipe)};
  } catch (const InputError& error) {
    return {Status::refused, error.what()};
  } catch (const std::bad_alloc&) {
    return {Status::failed, "Out of memory. Set a lower cap on memory, to work in tiles."};
  } catch (const std::exception& error) {
    return {Status::failed, error.what()};
  }
}

}  // namespace

Shard parseShard(std::string_view text) {
  std::string list(text);
  std::ranges::replace(list, '/', ',');
  const std::vector<Index> parts = parseWholeNumbers(list);
  if (list == text || parts.size() != 2 || parts[0] < 1 || parts[0] > parts[1]) {
    throw InputError(fmt::format("{} is not a shard. Give I/N with I from 1 to N, such as 2/8.",
                                 quotedName(text)));
  }
  return {parts[0], parts[1]};
}

std::vector<BatchItem> planBatch(const Batch& batch) {
  std::string format = batch.format;
  if (!format.empty() && !format.starts_with('.')) format.insert(format.begin(), '.');
  if (!format.empty() && !isAmong(imageFormats(), format)) {
    throw InputError(fmt::format("{} is not a format. {}", quotedName(batch.format),
                                 suggestion(batch.format, usualExtensions())));
  }
  std::map<fs::path, std::string> inputOf;
  std::set<fs::path> sources;
  const std::set<std::string> files = expanded(batch.inputs);
  for (const std::string& file : files) sources.insert(identityOf(file));
  for (const std::string& input : oneForEachSet(files, batch.reading)) {
    const fs::path output = batch.folder / outputName(input, format);
    const auto [other, fresh] = inputOf.emplace(output, input);
    if (!fresh && identityOf(other->second) != identityOf(input)) {
      throw InputError(fmt::format(
          "{} and {} would both be saved as {}. Rename one, or give each a batch of its own.",
          quotedName(other->second), quotedName(input), quotedPath(output)));
    }
  }
  std::vector<BatchItem> items;
  Index place = 0;
  for (const auto& [output, input] : inputOf) {
    if (sources.contains(identityOf(output))) {
      throw InputError(fmt::format("A result would replace the input {}. Choose another folder.",
                                   quotedPath(output)));
    }
    if (place++ % batch.shard.count == batch.shard.index - 1) items.push_back({input, output});
  }
  return items;
}

void runBatch(const Batch& batch, const Recipe& recipe, BatchObserver& observer,
              const std::stop_token& stop) {
  if (batch.folder.empty()) throw InputError("The batch has no folder for its results. Name one.");
  const std::vector<BatchItem> items = planBatch(batch);
  // A fault in these would be every file's, so it is reported once.
  checkRecipe(recipe);
  if (std::ranges::all_of(recipe.channels, [](const ChannelRecipe& channel) {
        return sourceOf(channel.psf) == PsfSource::file;
      })) {
    chooseBlur({.files = diskFiles()}, recipe, observer);
  }
  makeFolder(batch.folder);
  if (!items.empty()) {
    const TemporaryFile trial(items.front().output);  // Throws where the folder cannot be written.
  }

  observer.planned(items);
  for (std::size_t index = 0; index < items.size() && !stop.stop_requested(); ++index) {
    observer.starting(index);
    observer.finished(index,
                      restoreItem(items[index], batch, withoutCandidate(recipe), observer, stop));
  }
}

}  // namespace proxlens
