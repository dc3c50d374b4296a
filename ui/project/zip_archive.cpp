#include "ui/project/zip_archive.h"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <deque>
#include <exception>
#include <set>

#include "core/base/error.h"
#include "core/base/messages.h"

namespace proxlens::ui {
namespace {

// An archive that another program has packed again is still read, within this ratio.
constexpr Index greatestRatio = 64;
// 2 January 1980, so that equal projects give equal files.
constexpr std::time_t fixedTime = 315'662'400;

using Archive = std::unique_ptr<zip_t, decltype(&zip_discard)>;

// Bytes as libzip's callbacks see them. No exception may pass through the library, so one is kept
// here, and thrown when its call has returned.
struct Stream {
  ByteSource* source = nullptr;
  ByteSink* sink = nullptr;         // For an archive that is being written.
  const ZipEntry* entry = nullptr;  // For one of its entries, which is then in `made`.
  MemoryBytes made{std::string()};
  Index position = 0;
  std::exception_ptr* failure = nullptr;

  zip_int64_t obey(void* data, zip_uint64_t length, zip_source_cmd_t command);
  zip_int64_t supported() const;
};

zip_int64_t Stream::supported() const {
  if (sink != nullptr) return ZIP_SOURCE_SUPPORTS_WRITABLE;
  return entry != nullptr ? ZIP_SOURCE_SUPPORTS_READABLE : ZIP_SOURCE_SUPPORTS_SEEKABLE;
}

zip_int64_t Stream::obey(void* data, zip_uint64_t length, zip_source_cmd_t command) {
  const auto count = static_cast<Index>(length);
  switch (command) {
    case ZIP_SOURCE_SUPPORTS: return supported();
    case ZIP_SOURCE_OPEN:
      if (entry != nullptr) made.bytes() = entry->bytes();
      position = 0;
      return 0;
    case ZIP_SOURCE_CLOSE: std::string().swap(made.bytes()); return 0;
    case ZIP_SOURCE_READ: {
      const Index read = position < source->size() ? source->readAt(position, data, count) : 0;
      position += read;
      return read;
    }
    case ZIP_SOURCE_WRITE:
      sink->writeAt(position, data, count);
      position += count;
      return count;
    case ZIP_SOURCE_SEEK:
    case ZIP_SOURCE_SEEK_WRITE: {
      const zip_int64_t place =
          zip_source_seek_compute_offset(position, source->size(), data, length, nullptr);
      if (place >= 0) position = place;
      return place >= 0 ? 0 : -1;
    }
    case ZIP_SOURCE_TELL:
    case ZIP_SOURCE_TELL_WRITE: return position;
    case ZIP_SOURCE_STAT: {
      auto* status = static_cast<zip_stat_t*>(data);
      zip_stat_init(status);
      status->mtime = fixedTime;
      status->size = source->size();
      status->valid = ZIP_STAT_MTIME | (entry == nullptr ? ZIP_STAT_SIZE : 0);
      return sizeof *status;
    }
    case ZIP_SOURCE_ERROR: {
      zip_error_t error;
      zip_error_init_with_code(&error, ZIP_ER_READ);
      return zip_error_to_data(&error, data, length);
    }
    default: return 0;  // Whoever owns the sink commits it, or rolls it back.
  }
}

zip_source_t* sourceOf(Stream& stream) {
  const auto callback = [](void* state, void* data, zip_uint64_t length,
                           zip_source_cmd_t command) -> zip_int64_t {
    auto& self = *static_cast<Stream*>(state);
    try {
      return self.obey(data, length, command);
    } catch (...) {
      *self.failure = std::current_exception();
      return -1;
    }
  };
  zip_source_t* source = zip_source_function_create(callback, &stream, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  return source;
}

Archive open(Stream& stream, int flags) {
  zip_source_t* source = sourceOf(stream);
  Archive archive(zip_open_from_source(source, flags, nullptr), zip_discard);
  if (!archive) zip_source_free(source);
  if (*stream.failure) std::rethrow_exception(*stream.failure);
  return archive;
}

}  // namespace

void writeZip(const std::vector<ZipEntry>& entries, ByteSink& sink) {
  std::exception_ptr failure;
  std::deque<Stream> streams;
  streams.push_back({.source = &sink, .sink = &sink, .failure = &failure});
  Archive archive = open(streams.front(), ZIP_CREATE | ZIP_TRUNCATE);
  if (!archive) throw std::runtime_error("The archive could not be begun.");
  const auto require = [&](bool done) {
    if (failure) std::rethrow_exception(failure);
    if (!done) throw std::runtime_error(zip_strerror(archive.get()));
  };
  for (const ZipEntry& entry : entries) {
    Stream& stream = streams.emplace_back();
    stream.source = &stream.made;
    stream.entry = &entry;
    stream.failure = &failure;
    zip_source_t* source = sourceOf(stream);
    const zip_int64_t index = zip_file_add(archive.get(), entry.name.c_str(), source, 0);
    if (index < 0) zip_source_free(source);
    require(index >= 0 && zip_set_file_compression(archive.get(), index, ZIP_CM_STORE, 0) == 0);
  }
  // zip_close frees the archive where it succeeds.
  zip_t* closing = archive.release();
  if (zip_close(closing) == 0) return;
  archive.reset(closing);
  require(false);
}

struct ZipReader::Private {
  std::exception_ptr failure;
  Stream stream;
  Archive archive{nullptr, zip_discard};
  Index allowance = 0;
  std::set<std::string> taken;
};

ZipReader::ZipReader(ByteSource& bytes) : private_(std::make_unique<Private>()) {
  private_->stream.source = &bytes;
  private_->stream.failure = &private_->failure;
  private_->allowance = greatestRatio * bytes.size();
  private_->archive = open(private_->stream, ZIP_RDONLY | ZIP_CHECKCONS);
  if (!private_->archive) throw InputError("its list of contents is missing or wrong.");
}

ZipReader::~ZipReader() = default;

bool ZipReader::has(const std::string& name) const {
  return zip_name_locate(private_->archive.get(), name.c_str(), 0) >= 0;
}

std::string ZipReader::read(const std::string& name) {
  const auto refuse = [&](std::string_view fault) {
    if (private_->failure) std::rethrow_exception(private_->failure);
    throw InputError(fmt::format("its part {} {}.", quotedName(name.substr(0, 100)), fault));
  };
  zip_t* archive = private_->archive.get();
  zip_stat_t status;
  if (zip_stat(archive, name.c_str(), 0, &status) != 0) refuse("is missing");
  if (!private_->taken.insert(name).second) refuse("is used twice");
  if (status.size > static_cast<zip_uint64_t>(private_->allowance))
    refuse("is larger than the file can hold");
  private_->allowance -= static_cast<Index>(status.size);

  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
      zip_fopen_index(archive, status.index, 0), zip_fclose);
  std::string bytes(status.size, '\0');
  // The checksum is tested on the read that finds the end.
  char beyond = 0;
  if (!file || zip_fread(file.get(), bytes.data(), bytes.size()) != std::ssize(bytes) ||
      zip_fread(file.get(), &beyond, 1) != 0) {
    refuse("does not match its checksum");
  }
  return bytes;
}

}  // namespace proxlens::ui
