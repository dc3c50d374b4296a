#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "core/array/shape.h"

namespace proxlens {

// Bytes that can be read in any order, from a file or from memory.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  virtual Index size() const = 0;
  // Returns how many were read, which is fewer only at the end.
  virtual Index readAt(Index offset, void* target, Index count) = 0;
  // Empty where the bytes are not those of a file on disk.
  virtual std::filesystem::path path() const { return {}; }

  // Up to `count` bytes.
  std::string text(Index offset, Index count);
};

// Where a writer puts a file. Writing beyond the end leaves zeros between.
class ByteSink : public ByteSource {
 public:
  virtual void writeAt(Index offset, const void* source, Index count) = 0;
  void append(const void* source, Index count) { writeAt(size(), source, count); }
  void append(std::string_view bytes) { append(bytes.data(), static_cast<Index>(bytes.size())); }
};

class MemoryBytes final : public ByteSink {
 public:
  explicit MemoryBytes(std::string bytes = {}) : bytes_(std::move(bytes)) {}

  Index size() const override { return static_cast<Index>(bytes_.size()); }
  Index readAt(Index offset, void* target, Index count) override;
  void writeAt(Index offset, const void* source, Index count) override;
  std::string& bytes() { return bytes_; }

 private:
  std::string bytes_;
};

// Throws an InputError where the file is missing, a folder or unreadable. A pipe is read at once.
std::unique_ptr<ByteSource> openBytes(const std::filesystem::path& path);

// All of a file; more than `limit` bytes is an InputError too.
std::string readFile(const std::filesystem::path& path, Index limit);

}  // namespace proxlens
