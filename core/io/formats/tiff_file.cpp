#include "core/io/formats/tiff_file.h"

#include <fmt/format.h>

#include <cstdio>

#include "core/base/error.h"
#include "core/base/messages.h"

namespace proxlens {
namespace {

using namespace std::literals;

constexpr tmsize_t allocationLimit = tmsize_t{1} << 30;

std::string messageOf(const char* format, va_list values) {
  char text[200];
  std::vsnprintf(text, sizeof text, format, values);
  return text;
}

bool isTiff(std::string_view start) {
  const std::string_view mark = start.substr(0, 4);
  return mark == "II*\0"sv || mark == "MM\0*"sv || mark == "II+\0"sv || mark == "MM\0+"sv;
}

}  // namespace

TiffFile::TiffFile(ByteSource& source) : source_(source) {
  open("rm");
}

TiffFile::TiffFile(ByteSink& sink, bool big) : source_(sink), sink_(&sink) {
  // Directories are read back while writing, and must keep the strips that they were given.
  open(big ? "w8cm" : "wcm");
}

TiffFile::~TiffFile() {
  TIFFCleanup(handle_);
}

void TiffFile::open(const char* mode) {
  const auto read = [](thandle_t handle, void* target, tmsize_t count) -> tmsize_t {
    auto& self = *static_cast<TiffFile*>(handle);
    Index done = 0;
    try {
      done = self.source_.readAt(self.position_, target, count);
    } catch (...) {
      // Reading flushes what was written, so a full disk may show here.
      self.error_ = std::current_exception();
      return -1;
    }
    self.position_ += done;
    self.readBeyondEnd_ = done < count;
    return done;
  };
  const auto write = [](thandle_t handle, void* bytes, tmsize_t count) -> tmsize_t {
    auto& self = *static_cast<TiffFile*>(handle);
    try {
      self.sink_->writeAt(self.position_, bytes, count);
    } catch (...) {
      self.error_ = std::current_exception();
      return -1;
    }
    self.position_ += count;
    return count;
  };
  const auto seek = [](thandle_t handle, toff_t offset, int from) -> toff_t {
    auto& self = *static_cast<TiffFile*>(handle);
    offset += from == SEEK_CUR ? self.position_ : from == SEEK_END ? self.source_.size() : 0;
    self.position_ = static_cast<Index>(offset);
    return offset;
  };
  const auto size = [](thandle_t handle) -> toff_t {
    return static_cast<TiffFile*>(handle)->source_.size();
  };
  const auto onError = [](TIFF*, void* handle, const char*, const char* format, va_list values) {
    static_cast<TiffFile*>(handle)->message_ = messageOf(format, values);
    return 1;
  };
  // Valid files raise warnings too, for private tags above all.
  const auto onWarning = [](TIFF*, void* handle, const char*, const char* format, va_list values) {
    auto& self = *static_cast<TiffFile*>(handle);
    if (self.readBeyondEnd_ &&
        messageOf(format, values).find("ImageDescription") != std::string::npos) {
      self.descriptionIsCut_ = true;
    }
    return 1;
  };

  TIFFOpenOptions* options = TIFFOpenOptionsAlloc();
  if (options == nullptr) throw std::bad_alloc();
  TIFFOpenOptionsSetErrorHandlerExtR(options, onError, this);
  TIFFOpenOptionsSetWarningHandlerExtR(options, onWarning, this);
  TIFFOpenOptionsSetMaxSingleMemAlloc(options, allocationLimit);
  handle_ = TIFFClientOpenExt(
      "TIFF", mode, this, read, write, seek, [](thandle_t) { return 0; }, size, nullptr, nullptr,
      options);
  TIFFOpenOptionsFree(options);
  check(handle_ != nullptr);
}

std::string_view TiffFile::bytesField(std::uint32_t tag) const {
  std::uint32_t count = 0;
  const char* bytes = nullptr;
  if (TIFFGetField(handle_, tag, &count, &bytes) != 1) return {};
  return {bytes, count};
}

void TiffFile::check(bool succeeded) const {
  if (error_) std::rethrow_exception(error_);
  if (succeeded) return;
  if (sink_ != nullptr) throw std::runtime_error("libtiff could not write: " + message_);
  if (readBeyondEnd_) throwCutShort();
  throw InputError(fmt::format("it is damaged or truncated (libtiff: {}). Copy or export it again.",
                               quotedName(message_)));
}

Format tiffFormat() {
  return {.name = "TIFF",
          .extensions = {".tif", ".tiff"},
          .recognises = isTiff,
          .open = openTiff,
          .write = writeTiff,
          .stacks = true,
          .alpha = true,
          .exif = true};
}

}  // namespace proxlens
