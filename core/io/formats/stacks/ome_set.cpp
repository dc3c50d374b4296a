// Ties the planes of an OME series to the files that hold them.
#include <fmt/format.h>

#include <map>
#include <set>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/io/formats/stacks/ome_xml.h"
#include "core/io/formats/stacks/stack_readers.h"

namespace proxlens {
namespace {

namespace fs = std::filesystem;
using Run = OmeDocument::Run;

constexpr Index companionLimit = Index{1} << 28;

// The file of that name beside this one; empty where there is none. A description cannot lead to
// another folder.
fs::path neighbourOf(const fs::path& own, const std::string& name) {
  const fs::path path = own.parent_path() / name.substr(name.find_last_of("/\\") + 1);
  std::error_code error;
  return !own.empty() && fs::is_regular_file(path, error) ? path : fs::path();
}

// From a companion file, or from the first TIFF file of the set. Empty where it cannot be read.
OmeDocument documentIn(const fs::path& path) try {
  std::unique_ptr<ByteSource> bytes = openBytes(path);
  if (!tiffFormat().recognises(bytes->text(0, 4))) return parseOme(bytes->text(0, companionLimit));
  OmeDocument document = parseOme(TiffContents(std::move(bytes)).description());
  for (OmeDocument::Series& series : document.series) {
    for (Run& run : series.runs) {
      if (run.file.empty() && run.uuid.empty()) run.file = path.filename().string();
    }
  }
  return document;
} catch (const InputError&) {
  return {};
}

// Afterwards, the runs of the opened file have neither a name nor a UUID. A file knows itself by
// its UUID, since it may have been renamed.
void markOwnRuns(OmeDocument& document, const std::string& uuid, const std::string& name) {
  std::vector<Run*> runs;
  for (OmeDocument::Series& series : document.series) {
    for (Run& run : series.runs) runs.push_back(&run);
  }
  const bool byUuid =
      !uuid.empty() && std::ranges::any_of(runs, [&](const Run* run) { return run->uuid == uuid; });
  const bool alone = !runs.empty() && std::ranges::all_of(runs, [&](const Run* run) {
    return run->file == runs.front()->file && run->uuid == runs.front()->uuid;
  });
  for (Run* run : runs) {
    if (!alone && !(byUuid ? run->uuid == uuid : run->file == name)) continue;
    run->file.clear();
    run->uuid.clear();
  }
}

bool isOwn(const Run& run) {
  return run.file.empty() && run.uuid.empty();
}

std::vector<std::string> seriesNames(const OmeDocument& document) {
  std::vector<std::string> names;
  names.reserve(document.series.size());
  for (const OmeDocument::Series& series : document.series) names.push_back(series.name);
  return names;
}

// Returns the name of a file that is missing, if any is.
std::optional<std::string> placePlanes(StackDescription& stack, const std::vector<Run>& runs,
                                       const fs::path& own) {
  stack.places.assign(stack.planes(), {});
  std::map<std::string, std::optional<Index>> numbers;
  std::optional<std::string> missing;
  Index placed = 0;
  for (const Run& run : runs) {
    const auto [number, fresh] = numbers.try_emplace(isOwn(run)         ? ""
                                                     : run.file.empty() ? run.uuid
                                                                        : run.file);
    if (fresh && isOwn(run)) {
      number->second = -1;
    } else if (const fs::path path = fresh ? neighbourOf(own, run.file) : fs::path();
               !path.empty()) {
      number->second = std::ssize(stack.files);
      stack.files.push_back(path);
    }
    if (!number->second) {
      if (!missing) missing = number->first;
      continue;
    }
    const Index first = stack.planeAt(run.z, run.channel, run.timePoint);
    // Runs that overlap without end would otherwise take without end.
    for (Index i = 0; (run.count == 0 || i < run.count) && first + i < stack.planes() &&
                      placed < 4 * stack.planes();
         ++i, ++placed) {
      stack.places[first + i] = {*number->second, run.directory + i};
    }
  }
  return missing;
}

// Shrinks the stack to the planes that are there, where they make whole slices, channels and time
// points with no gap between the slices. Returns whether they do.
bool keepPresentPlanes(StackDescription& stack) {
  std::set<Index> slices;
  std::set<Index> channels;
  std::set<Index> times;
  for (Index i = 0; i < stack.planes(); ++i) {
    const Index z = i % stack.depth;
    const Index channel = i / stack.depth % stack.channels;
    const Index time = i / stack.depth / stack.channels;
    if (stack.places[stack.planeAt(z, channel, time)].directory < 0) continue;
    slices.insert(z);
    channels.insert(channel);
    times.insert(time);
  }
  std::vector<PlanePlace> places;
  for (const Index time : times) {
    for (const Index channel : channels) {
      for (const Index z : slices) places.push_back(stack.places[stack.planeAt(z, channel, time)]);
    }
  }
  if (places.empty() || *slices.rbegin() - *slices.begin() >= std::ssize(slices) ||
      std::ranges::any_of(places, [](const PlanePlace& place) { return place.directory < 0; })) {
    return false;
  }
  const auto keepChannels = [&](auto& list) {
    std::remove_reference_t<decltype(list)> kept;
    for (const Index channel : channels) {
      if (channel < std::ssize(list)) kept.push_back(list[channel]);
    }
    list = kept;
  };
  keepChannels(stack.channelNames);
  for (auto* list : {&stack.optics.wavelengths, &stack.optics.excitations, &stack.optics.pinholes})
    keepChannels(*list);
  stack.depth = std::ssize(slices);
  stack.channels = std::ssize(channels);
  stack.timePoints = std::ssize(times);
  stack.order = "ZCT";
  stack.places = std::move(places);
  return true;
}

// A companion file stands for the set that it describes.
std::unique_ptr<ImageSource> openCompanion(std::unique_ptr<ByteSource> bytes,
                                           const ReadOptions& options) {
  const OmeDocument document = parseOme(bytes->text(0, companionLimit));
  if (document.series.empty()) throwDamaged("its OME-XML describes no image");
  ImageHeader unheard;
  const std::vector<Run>& runs =
      document.series[chooseSeries(unheard, seriesNames(document), options)].runs;
  if (runs.empty())
    throw InputError("it is OME-XML that names no TIFF file. Export it as OME-TIFF.");
  const fs::path path = neighbourOf(bytes->path(), runs.front().file);
  if (path.empty()) {
    throw InputError(fmt::format("its pixels are in {}, which is not beside it.",
                                 quotedName(runs.front().file)));
  }
  return openTiff(openBytes(path), options);
}

}  // namespace

std::optional<StackDescription> describeOme(TiffContents& tiff, const ReadOptions& options,
                                            ImageHeader& header) {
  const fs::path own = tiff.bytes->path();
  tiff.turnTo(tiff.pages.front());
  OmeDocument document = parseOme(tiff.description());
  const std::string uuid = document.uuid;
  if (const std::string name = document.metadataFile; document.series.empty() && !name.empty()) {
    document = documentIn(neighbourOf(own, name));
    if (document.series.empty()) {
      header.warnings.push_back(
          fmt::format("The file's axes and calibration are in {}, which is missing or damaged. Its "
                      "pages were read without them.",
                      quotedName(name)));
    }
  }
  if (document.series.empty()) return std::nullopt;
  markOwnRuns(document, uuid, own.filename().string());

  const auto here = std::ranges::find_if(document.series, [](const OmeDocument::Series& series) {
    return series.runs.empty() || std::ranges::any_of(series.runs, isOwn);
  });
  const Index usual = here == document.series.end() ? 0 : here - document.series.begin();
  const Index chosen = chooseSeries(header, seriesNames(document), options, "series", usual);
  OmeDocument::Series& series = document.series[chosen];
  StackDescription stack = std::move(series.stack);

  Index samples = series.samples > 0 && chosen != usual ? series.samples : tiff.page.samples;
  const auto first = std::ranges::find_if(series.runs, isOwn);
  if (first != series.runs.end() && first->directory < std::ssize(tiff.directories))
    samples = tiff.turnTo(first->directory).samples;
  if (stack.channels % samples == 0) stack.channels /= samples;
  if (series.runs.empty()) {
    if (chosen > 0) throw InputError("its OME-XML does not say which pages hold that series.");
    return stack;
  }

  const Index planes = stack.planes();
  const std::optional<std::string> missing = placePlanes(stack, series.runs, own);
  const bool whole = std::ranges::none_of(
      stack.places, [](const PlanePlace& place) { return place.directory < 0; });
  if (whole) return stack;
  const std::string cause = missing
                                ? fmt::format("{} is missing from the set", quotedName(*missing))
                                : "Some planes were never stored";
  if (keepPresentPlanes(stack)) {
    stack.warnings.push_back(
        fmt::format("{}, so {} of {} planes were read.", cause, stack.planes(), planes));
  } else if (chosen != usual) {
    throw InputError(fmt::format("that series is not whole. {}.", cause));
  } else {
    stack.warnings.push_back(cause + '.');
  }
  return stack;
}

Format omeCompanionFormat() {
  return {.name = "OME companion",
          .extensions = {".ome"},
          .recognises =
              [](std::string_view start) {
                return start.find('<') <= 3 && start.find("<OME") != std::string_view::npos;
              },
          .open = openCompanion};
}

}  // namespace proxlens
