#include "core/io/formats/instruments/xisf_block.h"

#include <fmt/format.h>
#include <zlib.h>

#include <QStringList>
#include <climits>

#include "core/base/error.h"
#include "core/base/messages.h"

#if PROXLENS_HAS_LZ4
#include <lz4.h>
#endif
#if PROXLENS_HAS_ZSTD
#include <zstd.h>
#endif

namespace proxlens {
namespace {

// The position and the size of an attached block.
std::pair<Index, Index> attachmentOf(const XisfBlock& block, const ByteSource& file) {
  const Index position = block.location.section(':', 1, 1).toLongLong();
  const Index size = block.location.section(':', 2, 2).toLongLong();
  if (position <= 0 || size < 0) throwDamaged("a block has no place");
  if (position > file.size() || size > file.size() - position) throwCutShort();
  return {position, size};
}

std::string storedBytes(const XisfBlock& block, ByteSource& file) {
  if (block.location.startsWith("attachment:")) {
    const auto [position, size] = attachmentOf(block, file);
    return file.text(position, size);
  }
  if (block.location != "embedded" && !block.location.startsWith("inline:")) {
    throw InputError("its pixels are in another file. Save it as one XISF file.");
  }
  const bool hex = block.encoding == "hex" || block.location == "inline:hex";
  return (hex ? QByteArray::fromHex(block.text) : QByteArray::fromBase64(block.text)).toStdString();
}

// Returns whether it filled the target exactly.
bool unpackPiece(const QString& codec, std::string_view packed, std::span<char> target) {
  if (codec == "zlib") {
    uLongf size = target.size();
    return uncompress(reinterpret_cast<Bytef*>(target.data()), &size,
                      reinterpret_cast<const Bytef*>(packed.data()), packed.size()) == Z_OK &&
           size == target.size();
  }
  if (codec == "lz4" || codec == "lz4hc") {
#if PROXLENS_HAS_LZ4
    return std::max(packed.size(), target.size()) <= INT_MAX &&
           LZ4_decompress_safe(packed.data(), target.data(), static_cast<int>(packed.size()),
                               static_cast<int>(target.size())) == std::ssize(target);
#else
    throwMissingLibrary("compressed with LZ4", "liblz4");
#endif
  }
  if (codec == "zstd") {
#if PROXLENS_HAS_ZSTD
    return ZSTD_decompress(target.data(), target.size(), packed.data(), packed.size()) ==
           target.size();
#else
    throwMissingLibrary("compressed with Zstandard", "libzstd");
#endif
  }
  throw InputError(fmt::format("its compression {} is not known. Save it without.",
                               quotedName(codec.toStdString())));
}

// The first bytes of all items come first, then the second, and so on. A remainder stays last.
std::string unshuffled(const std::string& bytes, Index item) {
  std::string items = bytes;
  const Index count = std::ssize(bytes) / item;
  for (Index i = 0; i < count * item; ++i) items[i] = bytes[i % item * count + i / item];
  return items;
}

}  // namespace

std::optional<Index> plainPlace(const XisfBlock& block, const ByteSource& file, Index length) {
  if (!block.location.startsWith("attachment:") || !block.compression.isEmpty())
    return std::nullopt;
  const auto [position, size] = attachmentOf(block, file);
  if (size < length) throwDamaged("its pixels are fewer than its header says");
  return position;
}

std::string decodeBlock(const XisfBlock& block, ByteSource& file, Index limit) {
  std::string stored = storedBytes(block, file);
  if (block.compression.isEmpty()) return stored;
  const QString codec = block.compression.section(':', 0, 0);
  const Index length = block.compression.section(':', 1, 1).toLongLong();
  constexpr Index greatestRatio = 1 << 15;  // Zstandard's; the others pack less.
  if (length <= 0 || length > limit || length / greatestRatio > std::ssize(stored))
    throwDamaged("a compressed block has a false size");

  std::string bytes(length, '\0');
  std::string_view packed = stored;
  std::span<char> target = bytes;
  const QString pieces =
      block.subblocks.isEmpty() ? QString("%1,%2").arg(packed.size()).arg(length) : block.subblocks;
  for (const QString& piece : pieces.split(':')) {
    const std::size_t from = piece.section(',', 0, 0).toULongLong();
    const std::size_t to = piece.section(',', 1, 1).toULongLong();
    if (from > packed.size() || to > target.size())
      throwDamaged("a compressed block has a false size");
    if (!unpackPiece(codec.section('+', 0, 0), packed.substr(0, from), target.first(to))) {
      // A piece that would not shrink is stored as it is.
      if (from != to) throwDamaged("its compression does not unpack");
      packed.copy(target.data(), to);
    }
    packed.remove_prefix(from);
    target = target.subspan(to);
  }
  if (!target.empty()) throwDamaged("a compressed block has a false size");
  const Index item = block.compression.section(':', 2, 2).toLongLong();
  return codec.endsWith("+sh") && item > 1 ? unshuffled(bytes, item) : bytes;
}

}  // namespace proxlens
