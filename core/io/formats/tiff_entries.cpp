#include "core/io/formats/tiff_entries.h"

namespace proxlens {
namespace {

Index integerBytes(const TiffEntry& entry) {
  constexpr Index shortType = 3;
  return entry.type == shortType ? 2 : 4;
}

}  // namespace

std::optional<TiffEntries> TiffEntries::of(ByteSource& bytes) {
  using namespace std::literals;
  const std::string mark = bytes.text(0, 4);
  if (mark != "II*\0"sv && mark != "MM\0*"sv) return std::nullopt;
  return TiffEntries(ByteFields(bytes, mark[0] == 'I' ? std::endian::little : std::endian::big));
}

TiffDirectory TiffEntries::directory(Index at) const {
  TiffDirectory found;
  const Index end = at + 2 + 12 * fields_.u16(at);
  for (at += 2; at < end; at += 12)
    found.entries[fields_.u16(at)] = {at, fields_.u16(at + 2), fields_.u32(at + 4)};
  found.next = fields_.u32(end);
  return found;
}

Index TiffEntries::valuesAt(const TiffEntry& entry) const {
  return entry.count * integerBytes(entry) <= 4 ? entry.at + 8 : fields_.u32(entry.at + 8);
}

Index TiffEntries::value(const TiffEntry& entry, Index index) const {
  const Index at = valuesAt(entry) + index * integerBytes(entry);
  return integerBytes(entry) == 2 ? fields_.u16(at) : fields_.u32(at);
}

}  // namespace proxlens
