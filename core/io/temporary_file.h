#pragma once

#include <cstdio>
#include <filesystem>

#include "core/io/bytes.h"

namespace proxlens {

// A file on the disk of `destination` that vanishes with this object. Where the system allows, it
// has no name, and so does not outlive even a killed process. Messages speak of the destination.
class TemporaryFile : public ByteSink {
 public:
  explicit TemporaryFile(const std::filesystem::path& destination);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() override;

  Index size() const override { return size_; }
  Index readAt(Index offset, void* target, Index count) override;
  void writeAt(Index offset, const void* source, Index count) override;

 protected:
  // Forces the bytes to the disk and moves the file to its destination.
  void publish();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path destination_;
  std::filesystem::path name_;  // Empty while it has none.
  std::FILE* file_ = nullptr;
  Index size_ = 0;
  Index writePosition_ = 0;  // −1 after a read.
};

}  // namespace proxlens
