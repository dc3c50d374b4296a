#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/io/bytes.h"

namespace proxlens::ui {

struct ZipEntry {
  std::string name;
  std::function<std::string()> bytes;  // Called in its turn, so only one is in memory at a time.
};

// The entries are stored as they are: pictures hardly shrink, and saving stays quick.
void writeZip(const std::vector<ZipEntry>& entries, ByteSink& sink);

// Each function throws InputError where the archive is damaged.
class ZipReader {
 public:
  explicit ZipReader(ByteSource& bytes);
  ~ZipReader();

  bool has(const std::string& name) const;
  // An entry can be read once, and all together may unpack to only so many times the archive's
  // size. So no file takes memory that its size does not justify.
  std::string read(const std::string& name);

 private:
  struct Private;
  std::unique_ptr<Private> private_;
};

}  // namespace proxlens::ui
