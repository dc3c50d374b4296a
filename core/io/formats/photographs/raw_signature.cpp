// Tells a camera's raw file from a TIFF picture. Read as TIFF, most would give their preview.
#include "core/io/formats/photographs/raw_signature.h"

#include <tiff.h>

#include <algorithm>

#include "core/base/error.h"
#include "core/io/formats/tiff_entries.h"

namespace proxlens {
namespace {

constexpr std::string_view cr2Mark("CR\x02\0", 4);

bool holdsSensorData(const TiffEntries& tiff, const TiffDirectory& directory) {
  constexpr Index linearRaw = 34892;
  // Those of Sony, Samsung, Nikon, Kodak and Pentax.
  constexpr Index makersCompressions[] = {32767, 32769, 32770, 32772, 34713, 65000, 65535};
  const auto value = [&](Index tag) {
    return directory.entries.contains(tag) ? tiff.value(directory.entries.at(tag)) : 0;
  };
  return directory.entries.contains(TIFFTAG_DNGVERSION) ||
         value(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_CFA || value(TIFFTAG_PHOTOMETRIC) == linearRaw ||
         std::ranges::count(makersCompressions, value(TIFFTAG_COMPRESSION)) > 0;
}

}  // namespace

bool startsAsRaw(std::string_view start) {
  using namespace std::literals;
  // Fujifilm, Olympus, Panasonic, Minolta, Sigma, Canon's three, and Phase One.
  constexpr std::pair<std::size_t, std::string_view> signatures[] = {
      {0, "FUJIFILMCCD-RAW"}, {0, "IIRO"},     {0, "IIRS"},    {0, "MMOR"},
      {0, "IIU\0"sv},         {0, "\0MRM"sv},  {0, "FOVb"},    {6, "HEAPCCDR"},
      {8, cr2Mark},           {4, "ftypcrx "}, {8, "IIIICwaR"}};
  return std::ranges::any_of(signatures, [&](const auto& signature) {
    return start.substr(std::min(signature.first, start.size())).starts_with(signature.second);
  });
}

bool isRawInTiff(ByteSource& bytes) try {
  constexpr std::size_t mostDirectories = 16;
  const std::optional<TiffEntries> tiff = TiffEntries::of(bytes);
  if (!tiff) return false;
  std::vector<Index> places{tiff->first()};
  for (std::size_t i = 0; i < std::min(places.size(), mostDirectories); ++i) {
    const TiffDirectory directory = tiff->directory(places[i]);
    if (holdsSensorData(*tiff, directory)) return true;
    if (const auto below = directory.entries.find(TIFFTAG_SUBIFD);
        below != directory.entries.end()) {
      for (Index j = 0; j < std::min<Index>(below->second.count, mostDirectories); ++j)
        places.push_back(tiff->value(below->second, j));
    }
    if (directory.next != 0) places.push_back(directory.next);
  }
  return false;
} catch (const InputError&) {
  return false;  // The reader of TIFF says what is wrong.
}

void checkSensorData(ByteSource& bytes) {
  const std::optional<TiffEntries> tiff = TiffEntries::of(bytes);
  if (!tiff || bytes.text(8, 4) != cr2Mark) return;
  // The place of their directory follows the mark.
  const ByteFields fields(bytes, bytes.text(0, 1) == "I" ? std::endian::little : std::endian::big);
  if (fields.u32(12) == 0)
    throwDamaged("this CR2 raw file does not say where its sensor's values are");
}

}  // namespace proxlens
