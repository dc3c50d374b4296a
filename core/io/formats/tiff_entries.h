#pragma once

#include <map>
#include <optional>

#include "core/io/formats/byte_fields.h"

namespace proxlens {

struct TiffEntry {
  Index at = 0;  // Of the entry's twelve bytes.
  Index type = 0;
  Index count = 0;
};

struct TiffDirectory {
  std::map<Index, TiffEntry> entries;  // By tag.
  Index next = 0;
};

// The directories of a classic TIFF file as they are stored, for the makers' files that libtiff
// refuses or mistakes.
class TiffEntries {
 public:
  // Nothing for any other file.
  static std::optional<TiffEntries> of(ByteSource& bytes);

  Index first() const { return fields_.u32(4); }
  TiffDirectory directory(Index at) const;
  // Where an entry of short or long integers has them, and one of them.
  Index valuesAt(const TiffEntry& entry) const;
  Index value(const TiffEntry& entry, Index index = 0) const;

 private:
  explicit TiffEntries(const ByteFields& fields) : fields_(fields) {}

  ByteFields fields_;
};

}  // namespace proxlens
