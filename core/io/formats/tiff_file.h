#pragma once

#include <tiffio.h>

#include <exception>

#include "core/io/formats/format.h"

namespace proxlens {

// An open libtiff handle on our bytes, with its own error handler.
class TiffFile {
 public:
  explicit TiffFile(ByteSource& source);
  TiffFile(ByteSink& sink, bool big);
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;
  ~TiffFile();

  operator TIFF*() const { return handle_; }

  // A tag of one value in the current directory, or its default.
  template <class Value>
  Value field(std::uint32_t tag, Value absent = {}) const {
    TIFFGetFieldDefaulted(handle_, tag, &absent);
    return absent;
  }
  std::string_view bytesField(std::uint32_t tag) const;

  // Whether the file ends within a description that was read so far. libtiff only warns of that.
  bool descriptionIsCut() const { return descriptionIsCut_; }

  // Throws what went wrong in libtiff unless the call succeeded.
  void check(bool succeeded) const;

 private:
  void open(const char* mode);

  ByteSource& source_;
  ByteSink* sink_ = nullptr;
  Index position_ = 0;
  bool readBeyondEnd_ = false;
  bool descriptionIsCut_ = false;
  std::string message_;
  std::exception_ptr error_;
  TIFF* handle_ = nullptr;
};

std::unique_ptr<ImageSource> openTiff(std::unique_ptr<ByteSource> bytes,
                                      const ReadOptions& options);
void writeTiff(RowEncoder& rows, ByteSink& sink);

}  // namespace proxlens
