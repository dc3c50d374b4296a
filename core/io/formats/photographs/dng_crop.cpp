#include "core/io/formats/photographs/dng_crop.h"

#include <tiff.h>

#include "core/base/error.h"
#include "core/io/formats/tiff_entries.h"

namespace proxlens {
namespace {

std::optional<Region> cropOfDirectory(const TiffEntries& tiff, const TiffDirectory& directory) {
  const auto number = [&](Index tag, Index index) -> Index {
    const auto entry = directory.entries.find(tag);
    if (entry == directory.entries.end() || index >= entry->second.count) return 0;
    if (entry->second.type != TIFF_RATIONAL) return tiff.value(entry->second, index);
    const TiffEntry halves{entry->second.at, TIFF_LONG, 2 * entry->second.count};
    return tiff.value(halves, 2 * index) / std::max<Index>(tiff.value(halves, 2 * index + 1), 1);
  };
  if (number(TIFFTAG_SUBFILETYPE, 0) != 0 || number(TIFFTAG_DEFAULTCROPSIZE, 0) == 0)
    return std::nullopt;
  // The crop counts from the active area, which is stated top first.
  return Region{number(TIFFTAG_ACTIVEAREA, 1) + number(TIFFTAG_DEFAULTCROPORIGIN, 0),
                number(TIFFTAG_ACTIVEAREA, 0) + number(TIFFTAG_DEFAULTCROPORIGIN, 1), 0,
                number(TIFFTAG_DEFAULTCROPSIZE, 0), number(TIFFTAG_DEFAULTCROPSIZE, 1)};
}

}  // namespace

std::optional<Region> dngDefaultCrop(ByteSource& bytes) try {
  constexpr Index mostDirectories = 16;
  const std::optional<TiffEntries> tiff = TiffEntries::of(bytes);
  if (!tiff) return std::nullopt;
  const TiffDirectory first = tiff->directory(tiff->first());
  std::optional<Region> crop = cropOfDirectory(*tiff, first);
  const auto below = first.entries.find(TIFFTAG_SUBIFD);
  const Index count = below == first.entries.end() ? 0 : below->second.count;
  for (Index i = 0; !crop && i < std::min(count, mostDirectories); ++i)
    crop = cropOfDirectory(*tiff, tiff->directory(tiff->value(below->second, i)));
  return crop;
} catch (const InputError&) {
  return std::nullopt;  // LibRaw has found the pixels, so they are read whole.
}

}  // namespace proxlens
