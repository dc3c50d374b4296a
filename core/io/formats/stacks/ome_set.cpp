// Ties the planes of an OME series to the files that hold them.
#include "core/io/formats/stacks/ome_set.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/io/formats/stacks/ome_members.h"
#include "core/io/formats/stacks/ome_modulo.h"
#include "core/io/formats/stacks/ome_xml.h"
#include "core/io/formats/stacks/stack_readers.h"

namespace proxlens {
namespace {

namespace fs = std::filesystem;
using Run = OmeDocument::Run;

constexpr Index companionLimit = Index{1} << 28;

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

// What tells a run's file from the others. Files in different folders may share a name.
const std::string& fileKey(const Run& run) {
  return run.uuid.empty() ? run.file : run.uuid;
}

// Without a count, a run that names a directory has one plane. Some programs write such a run for
// a whole file, so one that has its file to itself goes on, as one without a directory does.
void settleCounts(OmeDocument& document) {
  std::map<std::string, Index> runsIn;
  for (const OmeDocument::Series& series : document.series) {
    for (const Run& run : series.runs) ++runsIn[fileKey(run)];
  }
  for (OmeDocument::Series& series : document.series) {
    for (Run& run : series.runs) {
      if (run.count == 0 && run.directoryGiven && runsIn[fileKey(run)] > 1) run.count = 1;
    }
  }
}

// Returns the name of a file that is missing, if any is.
std::optional<std::string> placePlanes(StackDescription& stack, const std::vector<Run>& runs,
                                       Index ownDirectories, OmeMembers& members) {
  stack.places.assign(stack.planes(), {});
  std::set<Index> starts{stack.planes()};
  for (const Run& run : runs) starts.insert(stack.planeAt(run.z, run.channel, run.timePoint));
  std::map<fs::path, Index> numbers;
  std::optional<std::string> missing;
  Index placed = 0;
  for (const Run& run : runs) {
    Index file = -1;
    Index directories = ownDirectories;
    if (!isOwn(run)) {
      const OmeMember member = members.find(run.file, run.uuid);
      if (member.path.empty()) {
        if (!missing) missing = run.file.empty() ? run.uuid : run.file;
        continue;
      }
      const auto [number, fresh] = numbers.try_emplace(member.path, std::ssize(stack.files));
      if (fresh) stack.files.push_back(member.path);
      file = number->second;
      directories = member.directories;
    }
    const Index first = stack.planeAt(run.z, run.channel, run.timePoint);
    if (first >= stack.planes()) continue;
    // A run without a count ends with its file, or where another starts.
    const Index count =
        run.count > 0 ? std::min(run.count, stack.planes() - first)
                      : std::min(directories - run.directory, *starts.upper_bound(first) - first);
    // Runs that overlap without end would otherwise take without end.
    for (Index i = 0; i < count && placed < 4 * stack.planes(); ++i, ++placed)
      stack.places[first + i] = {file, run.directory + i};
  }
  return missing;
}

// The other files that give the chosen series when they are opened with the same options.
std::vector<fs::path> twinsOf(const OmeDocument& document, Index chosen, const ReadOptions& options,
                              OmeMembers& members) {
  std::vector<fs::path> twins;
  std::set<std::string> seen{""};
  for (Index number = 0; number < std::ssize(document.series); ++number) {
    for (const Run& run : document.series[number].runs) {
      // A file's usual series is the first that it has a part in.
      if (!seen.insert(fileKey(run)).second || (number != chosen && options.series.empty()))
        continue;
      if (fs::path path = members.find(run.file, run.uuid).path; !path.empty())
        twins.push_back(std::move(path));
    }
  }
  return twins;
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

// A file of the chosen series, through which a companion file's set is read.
fs::path memberFor(ByteSource& companion, const ReadOptions& options) {
  const OmeDocument document = parseOme(companion.text(0, companionLimit));
  if (document.series.empty()) throwDamaged("its OME-XML describes no image");
  ImageHeader unheard;
  const std::vector<Run>& runs =
      document.series[chooseSeries(unheard, seriesNames(document), options)].runs;
  if (runs.empty())
    throw InputError("it is OME-XML that names no TIFF file. Export it as OME-TIFF.");
  OmeMembers members(companion.path());
  for (const Run& run : runs) {
    if (fs::path path = members.find(run.file, run.uuid).path; !path.empty()) return path;
  }
  throw InputError(
      fmt::format("its pixels are in {}, which is not beside it.", quotedName(runs.front().file)));
}

std::unique_ptr<ImageSource> openCompanion(std::unique_ptr<ByteSource> bytes,
                                           const ReadOptions& options) {
  return openWithCompanion(openBytes(memberFor(*bytes, options)), options, bytes->path());
}

// What a file that holds only pixels points to. Empty where that is missing, or of another set.
OmeDocument documentFor(const OmeDocument& pointer, OmeMembers& members) {
  OmeDocument document = documentIn(members.find(pointer.metadataFile, pointer.metadataUuid).path);
  if (!document.series.empty() || pointer.uuid.empty()) return document;
  // A companion that was written again has a new UUID, but still lists this file's.
  document = documentIn(members.find(pointer.metadataFile, "").path);
  for (const OmeDocument::Series& series : document.series) {
    if (std::ranges::count(series.runs, pointer.uuid, &Run::uuid) > 0) return document;
  }
  return {};
}

}  // namespace

std::optional<StackDescription> describeOme(TiffContents& tiff, const ReadOptions& options,
                                            ImageHeader& header, const fs::path& companion) {
  const fs::path own = tiff.bytes->path();
  OmeMembers members(own);
  tiff.turnTo(tiff.pages.front());
  OmeDocument document = parseOme(tiff.description());
  const std::string uuid = document.uuid;
  if (!companion.empty()) {
    document = documentIn(companion);
  } else if (const std::string name = document.metadataFile;
             document.series.empty() && !name.empty()) {
    document = documentFor(document, members);
    if (document.series.empty()) {
      header.warnings.push_back(
          fmt::format("The file's axes and calibration are in {}, which is missing, damaged or of "
                      "another set. Its pages were read without them.",
                      quotedName(name)));
    }
  }
  if (document.series.empty()) return std::nullopt;
  markOwnRuns(document, uuid, own.filename().string());
  settleCounts(document);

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
    if (series.modulos.empty()) return stack;
    series.runs.emplace_back();
  }

  const Index planes = stack.planes();
  const std::optional<std::string> missing =
      placePlanes(stack, series.runs, std::ssize(tiff.directories), members);
  unfoldModulos(stack, series.modulos);
  stack.twins = twinsOf(document, chosen, options, members);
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
    stack.twins.clear();
  }
  return stack;
}

std::vector<fs::path> otherFilesOfSet(const fs::path& path, const ReadOptions& options) try {
  std::error_code error;
  if (!fs::is_regular_file(path, error)) return {};
  std::unique_ptr<ByteSource> bytes = openBytes(path);
  const std::string start = bytes->text(0, signatureBytes);
  const bool companion = omeCompanionFormat().recognises(start);
  if (companion) bytes = openBytes(memberFor(*bytes, options));
  if (!companion &&
      (!tiffFormat().recognises(start) ||
       std::string_view(TiffFile(*bytes).field<const char*>(TIFFTAG_IMAGEDESCRIPTION, ""))
               .find("OME") == std::string_view::npos)) {
    return {};
  }
  TiffContents tiff(std::move(bytes));
  ImageHeader unheard;
  std::optional<StackDescription> stack =
      describeOme(tiff, options, unheard, companion ? path : fs::path());
  if (!stack) return {};
  if (companion) stack->twins.push_back(tiff.bytes->path());
  return stack->twins;
} catch (const InputError&) {
  return {};  // Opening it says what is wrong.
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
