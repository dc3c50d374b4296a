#include "core/io/bytes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/platform.h"

namespace proxlens {
namespace {

namespace fs = std::filesystem;

constexpr Index pipeLimit = Index{1} << 30;

struct FileCloser {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, FileCloser>;

class FileBytes final : public ByteSource {
 public:
  FileBytes(File file, const fs::path& path)
      : file_(std::move(file)), path_(path), size_(static_cast<Index>(fs::file_size(path))) {}

  Index size() const override { return size_; }
  fs::path path() const override { return path_; }

  Index readAt(Index offset, void* target, Index count) override {
    if (offset < 0 || offset >= size_) return 0;
    if (offset != position_ && !platform::seek(file_.get(), offset)) return 0;
    const auto read = static_cast<Index>(std::fread(target, 1, count, file_.get()));
    position_ = offset + read;
    return read;
  }

 private:
  File file_;
  fs::path path_;
  Index size_;
  Index position_ = 0;
};

File openForReading(const fs::path& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (status.type() == fs::file_type::not_found) {
    throw InputError(fmt::format("{} does not exist. Check the name.", quotedPath(path)));
  }
  if (fs::is_directory(status)) {
    throw InputError(fmt::format("{} is a folder. Name a file in it.", quotedPath(path)));
  }
  if (!error && !fs::is_regular_file(status) && !fs::is_fifo(status)) {
    throw InputError(fmt::format("{} is a device, not a file.", quotedPath(path)));
  }
  File file(platform::openFile(path));
  if (!file) {
    throw InputError(fmt::format("Cannot open {}: {}.", quotedPath(path), std::strerror(errno)));
  }
  return file;
}

}  // namespace

std::string ByteSource::text(Index offset, Index count) {
  std::string bytes(std::clamp<Index>(size() - offset, 0, count), '\0');
  bytes.resize(readAt(offset, bytes.data(), static_cast<Index>(bytes.size())));
  return bytes;
}

Index MemoryBytes::readAt(Index offset, void* target, Index count) {
  if (offset < 0 || offset >= size()) return 0;
  return static_cast<Index>(bytes_.copy(static_cast<char*>(target), count, offset));
}

void MemoryBytes::writeAt(Index offset, const void* source, Index count) {
  if (offset + count > size()) bytes_.resize(offset + count);
  std::copy_n(static_cast<const char*>(source), count, bytes_.data() + offset);
}

std::unique_ptr<ByteSource> openBytes(const fs::path& path) {
  std::error_code error;
  if (fs::is_fifo(path, error)) return std::make_unique<MemoryBytes>(readFile(path, pipeLimit));
  return std::make_unique<FileBytes>(openForReading(path), path);
}

std::string readFile(const fs::path& path, Index limit) {
  const File file = openForReading(path);
  std::error_code unknown;
  const auto stated = static_cast<Index>(fs::file_size(path, unknown));
  std::string bytes;
  char block[1 << 14];
  while (const std::size_t count = std::fread(block, 1, sizeof block, file.get())) {
    bytes.append(block, count);
    if (std::max(stated, static_cast<Index>(bytes.size())) > limit) {
      throw InputError(fmt::format("{} is too large: the limit for such a file is {}.",
                                   quotedPath(path), describeBytes(limit)));
    }
  }
  if (std::ferror(file.get()) != 0)
    cannotRead(path.string(), fmt::format("{}.", std::strerror(errno)));
  return bytes;
}

}  // namespace proxlens
