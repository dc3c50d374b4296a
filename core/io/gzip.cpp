#include "core/io/gzip.h"

#include <fmt/format.h>
#include <zlib.h>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/io/formats/format.h"

namespace proxlens {
namespace {

constexpr Index unpackedLimit = Index{512} << 20;

// Inflates it all, into `content` unless that is null. Returns the unpacked size.
Index inflateAll(ByteSource& packed, ByteSink* content) {
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  std::vector<Bytef> input(1 << 16);
  std::vector<Bytef> output(1 << 18);
  Index position = 0;
  Index total = 0;
  for (int status = Z_OK; status != Z_STREAM_END;) {
    if (stream.avail_in == 0) {
      stream.next_in = input.data();
      stream.avail_in = packed.readAt(position, input.data(), std::ssize(input));
      position += stream.avail_in;
    }
    stream.next_out = output.data();
    stream.avail_out = output.size();
    status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_BUF_ERROR) throwCutShort();
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError("its gzip compression is damaged. Copy it again.");
    }
    const Index count = std::ssize(output) - stream.avail_out;
    total += count;
    if (total > unpackedLimit) {
      throw InputError(fmt::format("it unpacks to more than {}. Unpack it with gunzip first.",
                                   describeBytes(unpackedLimit)));
    }
    if (content != nullptr) content->append(output.data(), count);
    // Parallel compressors write several members, one after another.
    if (status == Z_STREAM_END && isGzip(packed.text(position - stream.avail_in, 3))) {
      status = inflateReset(&stream);
    }
  }
  return total;
}

}  // namespace

bool isGzip(std::string_view start) {
  return start.starts_with("\x1f\x8b\x08");
}

std::unique_ptr<ByteSource> gunzip(ByteSource& packed) {
  auto content = std::make_unique<MemoryBytes>();
  // The size in the trailer may be false, so a first pass measures it before memory is taken.
  content->bytes().reserve(inflateAll(packed, nullptr));
  inflateAll(packed, content.get());
  return content;
}

}  // namespace proxlens
