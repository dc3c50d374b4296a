#pragma once

#include <QFile>

#include "core/io/bytes.h"

namespace proxlens {

// All of a file's bytes at one address, for a library that wants them so. A file on disk is mapped,
// so that only what is touched is read. It borrows nothing from the source.
class WholeFile {
 public:
  explicit WholeFile(ByteSource& source) : file_(source.path()) {
    const uchar* mapped = !source.path().empty() && file_.open(QIODevice::ReadOnly)
                              ? file_.map(0, source.size())
                              : nullptr;
    if (mapped == nullptr) copy_ = source.text(0, source.size());
    bytes_ = mapped == nullptr
                 ? copy_
                 : std::string_view(reinterpret_cast<const char*>(mapped), source.size());
  }

  std::string_view bytes() const { return bytes_; }

 private:
  QFile file_;
  std::string copy_;
  std::string_view bytes_;
};

}  // namespace proxlens
