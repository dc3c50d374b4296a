#pragma once

#include <QByteArray>
#include <QString>

#include "core/io/formats/format.h"

namespace proxlens {

// A data block of XISF 1.0, as the attributes and the text of its element describe it.
struct XisfBlock {
  QString location;     // "attachment:POSITION:SIZE", "inline:ENCODING" or "embedded".
  QString compression;  // "CODEC:SIZE", or "CODEC+sh:SIZE:ITEM" where the bytes are shuffled.
  QString subblocks;    // "PACKED,UNPACKED:..."
  QString encoding;     // Of the text: "base64" or "hex".
  QByteArray text;
};

// Where in the file the block's `length` bytes lie as they are; nothing where they must be decoded.
std::optional<Index> plainPlace(const XisfBlock& block, const ByteSource& file, Index length);

// Throws an InputError where it would be longer than `limit`.
std::string decodeBlock(const XisfBlock& block, ByteSource& file, Index limit);

}  // namespace proxlens
