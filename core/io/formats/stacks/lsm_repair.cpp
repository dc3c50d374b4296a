// Zeiss's LSM files break TIFF's rules in ways that libtiff refuses, so it is shown a mended copy.
#include <map>
#include <set>

#include "core/base/error.h"
#include "core/io/formats/tiff_entries.h"
#include "core/io/formats/tiff_file.h"

namespace proxlens {
namespace {

// Bytes, some of which read differently.
class MendedBytes final : public ByteSource {
 public:
  explicit MendedBytes(std::unique_ptr<ByteSource> bytes) : bytes_(std::move(bytes)) {}

  ByteSource& original() { return *bytes_; }
  void put(Index at, Index value, int count) {
    for (int i = 0; i < count; ++i) changes_[at + i] = static_cast<unsigned char>(value >> (8 * i));
  }

  Index size() const override { return bytes_->size(); }
  Index readAt(Index offset, void* target, Index count) override {
    const Index read = bytes_->readAt(offset, target, count);
    for (auto change = changes_.lower_bound(offset);
         change != changes_.end() && change->first - offset < read; ++change) {
      static_cast<unsigned char*>(target)[change->first - offset] = change->second;
    }
    return read;
  }

 private:
  std::unique_ptr<ByteSource> bytes_;
  std::map<Index, unsigned char> changes_;
};

void mendDirectory(const TiffEntries& tiff, const TiffDirectory& directory, MendedBytes& bytes) {
  const auto find = [&](Index tag) {
    return directory.entries.contains(tag) ? &directory.entries.at(tag) : nullptr;
  };
  const auto value = [&](Index tag, Index absent) {
    return find(tag) != nullptr ? tiff.value(*find(tag)) : absent;
  };
  // Two depths are stored behind an offset, though they would fit in place, and there may be more
  // depths than channels.
  if (const TiffEntry* depths = find(TIFFTAG_BITSPERSAMPLE);
      depths != nullptr && depths->count > 1) {
    const ByteFields fields(bytes.original());
    const Index inPlace = fields.u16(depths->at + 8);
    const bool obeys = depths->count == 2 && inPlace == fields.u16(depths->at + 10) &&
                       inPlace <= 32 && inPlace > 0;
    const Index at = obeys ? depths->at + 8 : fields.u32(depths->at + 8);
    for (Index i = 1; i < std::min(depths->count, value(TIFFTAG_SAMPLESPERPIXEL, 1)); ++i) {
      if (fields.u16(at + 2 * i) == fields.u16(at)) continue;
      throw InputError(
          "its channels differ in depth. Export it as OME-TIFF with Bio-Formats in Fiji.");
    }
    bytes.put(depths->at + 4, 1, 4);
    bytes.put(depths->at + 8, fields.u16(at), 4);
  }
  // Channels are called RGB, or a palette, however many there are.
  if (const TiffEntry* meaning = find(TIFFTAG_PHOTOMETRIC))
    bytes.put(meaning->at + 8, PHOTOMETRIC_MINISBLACK, 4);
  // A compressed strip is given its unpacked length, which may run past the file's end.
  const TiffEntry* offsets = find(TIFFTAG_STRIPOFFSETS);
  const TiffEntry* lengths = find(TIFFTAG_STRIPBYTECOUNTS);
  if (value(TIFFTAG_COMPRESSION, 1) == COMPRESSION_NONE || offsets == nullptr ||
      lengths == nullptr || lengths->type != TIFF_LONG)
    return;
  for (Index strip = 0; strip < std::min({offsets->count, lengths->count, Index{1} << 10});
       ++strip) {
    const Index room = bytes.size() - tiff.value(*offsets, strip);
    if (room > 0 && tiff.value(*lengths, strip) > room)
      bytes.put(tiff.valuesAt(*lengths) + 4 * strip, room, 4);
  }
}

bool isLsm(ByteSource& bytes) try {
  constexpr Index informationTag = 34412;
  const std::optional<TiffEntries> tiff = TiffEntries::of(bytes);
  return tiff && bytes.text(0, 1) == "I" &&
         tiff->directory(tiff->first()).entries.contains(informationTag);
} catch (const InputError&) {
  return false;  // The reader of TIFF says what is wrong.
}

std::unique_ptr<ImageSource> openLsm(std::unique_ptr<ByteSource> bytes,
                                     const ReadOptions& options) {
  if (bytes->size() > Index{1} << 32) {
    throw InputError(
        "it is an LSM file beyond 4 GiB, whose offsets wrap around. Export it as OME-TIFF with "
        "Bio-Formats in Fiji.");
  }
  auto mended = std::make_unique<MendedBytes>(std::move(bytes));
  const TiffEntries tiff = *TiffEntries::of(mended->original());
  std::set<Index> seen;
  for (Index at = tiff.first(); at != 0 && seen.insert(at).second;) {
    const TiffDirectory directory = tiff.directory(at);
    mendDirectory(tiff, directory, *mended);
    at = directory.next;
  }
  return openTiff(std::move(mended), options);
}

}  // namespace

Format lsmFormat() {
  return {.name = "LSM",
          .extensions = {".lsm"},
          .recognises = [](std::string_view) { return false; },
          .open = openLsm,
          .recognisesWhole = isLsm};
}

}  // namespace proxlens
