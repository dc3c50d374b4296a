#include "core/io/temporary_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <random>
#include <utility>

#include "core/base/messages.h"
#include "core/base/platform.h"

namespace proxlens {
namespace {

namespace fs = std::filesystem;

fs::path folderOf(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

fs::path hiddenName(const fs::path& destination) {
  std::random_device random;
  return folderOf(destination) / fmt::format(".proxlens-{:08x}{:08x}.part", random(), random());
}

}  // namespace

TemporaryFile::TemporaryFile(const fs::path& destination)
    : destination_(destination), file_(platform::openUnnamedFile(folderOf(destination))) {
  platform::surviveFileSizeLimit();
  if (file_ != nullptr) return;
  name_ = hiddenName(destination);
  file_ = platform::createFile(name_);
  if (file_ == nullptr) {
    cannotWrite(destination.string(),
                fmt::format("{}. Choose another folder.", std::strerror(errno)));
  }
}

TemporaryFile::~TemporaryFile() {
  if (file_ != nullptr) std::fclose(file_);
  std::error_code ignored;
  if (!name_.empty()) fs::remove(name_, ignored);
}

Index TemporaryFile::readAt(Index offset, void* target, Index count) {
  writePosition_ = -1;
  if (!platform::seek(file_, offset)) fail();
  const auto read = static_cast<Index>(std::fread(target, 1, count, file_));
  if (std::ferror(file_) != 0) fail();
  return read;
}

void TemporaryFile::writeAt(Index offset, const void* source, Index count) {
  if (count == 0) return;
  if (offset != writePosition_ && !platform::seek(file_, offset)) fail();
  if (static_cast<Index>(std::fwrite(source, 1, count, file_)) != count) fail();
  writePosition_ = offset + count;
  size_ = std::max(size_, writePosition_);
}

void TemporaryFile::publish() {
  if (!platform::syncToDisk(file_)) fail();
  if (name_.empty()) {
    if (platform::giveName(file_, destination_)) return;
    // A link cannot replace a file, but a rename can.
    name_ = hiddenName(destination_);
    if (!platform::giveName(file_, name_)) fail();
  }
  if (std::fclose(std::exchange(file_, nullptr)) != 0) fail();
  if (const std::error_code error = platform::replaceFile(name_, destination_)) {
    errno = error.value();
    fail();
  }
  name_.clear();
}

void TemporaryFile::fail() const {
  throw std::runtime_error(fmt::format("Writing {} failed: {}. No file was changed.",
                                       quotedPath(destination_), std::strerror(errno)));
}

}  // namespace proxlens
