#include "core/io/formats/png_chunks.h"

#include "core/io/formats/samples.h"

namespace proxlens {

std::string pngWithoutPixels(ByteSource& bytes) {
  constexpr Index signature = 8;
  constexpr Index lead = 8;  // A chunk's length and type.
  constexpr Index checksum = 4;
  std::string kept = bytes.text(0, signature);
  std::string pixels;
  for (Index at = signature; at + lead <= bytes.size();) {
    const std::string start = bytes.text(at, lead);
    const std::string type = start.substr(4);
    const Index length =
        lead + static_cast<Index>(unsignedAt(start.data(), 4, std::endian::big)) + checksum;
    if (type == "IDAT" && pixels.empty()) pixels = start;
    if (type == "IEND" || length > bytes.size() - at) break;
    if (pixels.empty() || type == "eXIf" || type == "iTXt" || type == "tEXt" || type == "zTXt")
      kept += bytes.text(at, length);
    at += length;
  }
  return kept + pixels;
}

}  // namespace proxlens
