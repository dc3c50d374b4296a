#pragma once

#include <cstdint>
#include <string>

#include "core/array/array.h"
#include "core/io/bytes.h"

namespace proxlens::ui {

// Values to a file or from it, by the same calls, so that a layout is spelt out only once. Numbers
// are little-endian. Reading throws Archive::Damaged before it takes any memory that the file's
// size does not justify.
class Archive {
 public:
  struct Damaged {};

  explicit Archive(ByteSink& sink) : sink_(&sink) {}
  explicit Archive(ByteSource& source) : source_(&source) {}

  bool reading() const { return source_ != nullptr; }
  static void require(bool sound) {
    if (!sound) throw Damaged();
  }

  void bytes(void* data, Index size);
  void operator()(double& number) { bytes(&number, sizeof number); }
  void operator()(std::string& text);
  // In the narrowest type that holds every value exactly.
  void operator()(Array<double>& values);

  // Any integer, truth value or enumerator from `least` to `most`, as 64 bits.
  template <class T>
  void integer(T& value, std::int64_t least, std::int64_t most) {
    auto wide = static_cast<std::int64_t>(value);
    bytes(&wide, sizeof wide);
    if (!reading()) return;
    require(wide >= least && wide <= most);
    value = static_cast<T>(wide);
  }
  void operator()(bool& on) { integer(on, 0, 1); }
  // The length of a list whose items take at least `itemBytes` each.
  std::size_t count(std::size_t length, Index itemBytes = 8);

  // The CRC-32 of all that came before. Reading requires it to match.
  void checksum();
  bool atEnd() const { return position_ == source_->size(); }

 private:
  template <class Stored>
  void samples(Array<double>& values, const Shape& shape);
  Index left() const;

  ByteSink* sink_ = nullptr;
  ByteSource* source_ = nullptr;
  Index position_ = 0;
  std::uint32_t crc_ = 0;
};

}  // namespace proxlens::ui
