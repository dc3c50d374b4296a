#include "core/io/formats/jpeg_segments.h"

namespace proxlens {

JpegEnd findJpegEnd(std::string_view file) {
  constexpr int endOfImage = 0xd9;
  constexpr int startOfScan = 0xda;
  const auto byteAt = [&](std::size_t at) {
    return at < file.size() ? static_cast<unsigned char>(file[at]) : 0;
  };
  std::size_t scanEnd = 0;
  for (std::size_t at = 2; at + 1 < file.size();) {
    const int marker = byteAt(at + 1);
    // Stray bytes and padding between segments are passed over, as libjpeg does.
    if (byteAt(at) != 0xff || marker == 0xff || marker == 0) {
      ++at;
      continue;
    }
    if (marker == endOfImage) return {at + 2, true};
    // Between scans come only tables, comments and the segments of applications.
    const bool mayFollowScan = marker == 0xc4 || marker == 0xcc ||
                               (marker >= startOfScan && marker <= 0xdd) ||
                               (marker >= 0xe0 && marker <= 0xef) || marker == 0xfe;
    if ((scanEnd > 0 && !mayFollowScan) || at + 4 > file.size()) break;
    at += 2 + (byteAt(at + 2) << 8 | byteAt(at + 3));
    if (marker != startOfScan || at >= file.size()) continue;
    // Within a scan, 0xff is followed by 0, by more padding, or by a restart marker.
    for (; (at = file.find('\xff', at)) != std::string_view::npos; ++at) {
      const int next = byteAt(at + 1);
      if (next != 0 && next != 0xff && (next & 0xf8) != 0xd0) break;
    }
    scanEnd = at = std::min(at, file.size());
  }
  return scanEnd > 0 ? JpegEnd{scanEnd, false} : JpegEnd{file.size(), true};
}

}  // namespace proxlens
