// Netpbm's PBM, PGM and PPM, raw and plain. Qt's reader would rescale values and drop to 8 bits.
#include <fmt/format.h>

#include <cctype>
#include <cmath>

#include "core/base/error.h"
#include "core/io/formats/format.h"
#include "core/io/formats/placer.h"
#include "core/io/formats/row_encoder.h"

namespace proxlens {
namespace {

// Takes the next number, of at most `digits` digits, off the front, with the blanks and comments
// before it.
Index takeNumber(std::string_view& text, int digits = 12) {
  while (!text.empty() && (std::isspace(static_cast<unsigned char>(text[0])) || text[0] == '#')) {
    text.remove_prefix(text[0] == '#' ? std::min(text.find_first_of("\r\n"), text.size()) : 1);
  }
  if (text.empty()) throwCutShort();
  const auto atDigit = [&] { return !text.empty() && text[0] >= '0' && text[0] <= '9'; };
  if (!atDigit()) throw InputError("it is damaged: it has text where a number belongs.");
  Index number = 0;
  for (; digits > 0 && atDigit(); --digits, text.remove_prefix(1)) {
    number = 10 * number + (text[0] - '0');
  }
  return number;
}

class PnmSource final : public ImageSource {
 public:
  explicit PnmSource(std::unique_ptr<ByteSource> bytes) : bytes_(std::move(bytes)) {
    const std::string start = bytes_->text(0, 1 << 16);
    const int kind = start[1] - '1';
    plain_ = kind < 3;
    bitmap_ = kind % 3 == 0;
    header_.colour = kind % 3 == 2;
    std::string_view rest = std::string_view(start).substr(2);
    header_.shape.width = takeNumber(rest);
    header_.shape.height = takeNumber(rest);
    header_.shape.channels = header_.colour ? 3 : 1;
    greatest_ = bitmap_ ? 1 : takeNumber(rest);
    if (greatest_ < 1 || greatest_ > 65535) {
      throw InputError("it is damaged: its greatest value must be from 1 to 65535.");
    }
    header_.type = greatest_ > 255 ? SampleType::uint16 : SampleType::uint8;
    if (greatest_ > 255 && greatest_ < 65535) header_.metadata.whiteLevel = greatest_;
    checkLimits(header_);
    offset_ = std::ssize(start) - std::ssize(rest) + 1;
    coding_ = codingOf(header_.type, std::endian::big);
    if (bitmap_) coding_.bits = 1;
    rowBytes_ =
        (header_.shape.width * header_.shape.channels * (plain_ ? 8 : coding_.bits) + 7) / 8;
    checkLength(header_, offset_ + rowBytes_ * header_.shape.height, bytes_->size());
  }

  void readPlanes(const Region& region, Index, std::span<double* const> planes) override {
    plain_ ? readPlain(region, planes) : readBinary(region, planes);
    if (greatest_ >= 255) return;
    // As for every picture of fewer than 8 bits, white is 255. In a bitmap, 1 is black.
    for (double* plane : planes) {
      if (plane == nullptr) continue;
      for (double& value : std::span(plane, region.width * region.height)) {
        value = std::round((bitmap_ ? 1 - value : value) * 255 / greatest_);
      }
    }
  }

 private:
  void readBinary(const Region& region, std::span<double* const> planes) {
    const Placer placer(header_.shape, 1, region, coding_);
    std::vector<unsigned char> row(rowBytes_);
    for (Index y = region.y; y < region.y + region.height; ++y) {
      if (bytes_->readAt(offset_ + y * rowBytes_, row.data(), rowBytes_) != rowBytes_) {
        throwCutShort();
      }
      placer.put(planes, row.data(), 0, y, 0, header_.shape.width);
    }
  }

  void readPlain(const Region& region, std::span<double* const> planes) {
    const Placer placer(header_.shape, 1, region, codingOf(SampleType::float64));
    const std::string text = bytes_->text(offset_ - 1, bytes_->size());
    std::string_view rest = text;
    std::vector<double> row(header_.shape.width * header_.shape.channels);
    for (Index y = 0; y < region.y + region.height; ++y) {
      for (double& value : row) value = bitmap_ ? takeNumber(rest, 1) : takeNumber(rest);
      placer.put(planes, row.data(), 0, y, 0, header_.shape.width);
    }
  }

  std::unique_ptr<ByteSource> bytes_;
  SampleCoding coding_;
  bool plain_ = false;
  bool bitmap_ = false;
  Index greatest_ = 0;
  Index offset_ = 0;
  Index rowBytes_ = 0;
};

void writePnm(RowEncoder& rows, ByteSink& sink) {
  const ImageHeader& header = rows.header();
  sink.append(fmt::format("P{}\n{} {}\n{:.0f}\n", header.colour ? 6 : 5, header.shape.width,
                          header.shape.height, clippingLevelOf(header.type, header.metadata)));
  rows.appendSlice(sink, std::endian::big);
}

bool isPnm(std::string_view start) {
  return start.size() > 2 && start[0] == 'P' && start[1] >= '1' && start[1] <= '6' &&
         start.find_first_of(" \t\r\n#") == 2;
}

}  // namespace

Format pnmFormat() {
  return {.name = "PNM",
          .extensions = {".pnm", ".pgm", ".ppm"},
          .recognises = isPnm,
          .open = openAs<PnmSource>,
          .write = writePnm,
          .types = {SampleType::uint8, SampleType::uint16},
          .holdsProfile = [](const ImageHeader&) { return false; }};
}

}  // namespace proxlens
