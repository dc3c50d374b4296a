// BMP, WebP and GIF through Qt's plugins, with the checks and the metadata that they leave out.
#include <fmt/format.h>

#include <QBuffer>
#include <QColorSpace>
#include <QImageReader>
#include <QImageWriter>
#include <cmath>

#include "core/base/error.h"
#include "core/io/embedded/exif.h"
#include "core/io/formats/format.h"
#include "core/io/formats/placer.h"
#include "core/io/formats/row_encoder.h"
#include "core/io/formats/xmp.h"

namespace proxlens {
namespace {

// In megabytes. Qt's own 128 refuses ordinary photographs.
constexpr int qtAllocationLimit = 2047;

QImage::Format pixelFormat(const ImageHeader& header) {
  if (header.alpha) return QImage::Format_RGBA8888;
  return header.colour ? QImage::Format_RGB888 : QImage::Format_Grayscale8;
}

// The plugins decode a whole picture at once, so it is kept.
class QtSource : public ImageSource {
 public:
  void readPlanes(const Region& region, Index, std::span<double* const> planes) override {
    const Placer placer(header_.shape, orientation_, region, {});
    for (int y = 0; y < picture_.height(); ++y) {
      placer.put(planes, picture_.constScanLine(y), 0, y, 0, picture_.width());
    }
  }

 protected:
  // Before anything is unpacked.
  void checkSize(Index width, Index height) {
    header_.shape = {width, height};
    checkLimits(header_);
    const double decoded = 4.0 * header_.shape.voxels();
    if (decoded > qtAllocationLimit * 0x1p20) {
      throw InputError(fmt::format("its {} pixels are beyond the limit of 2 GiB for this format.",
                                   describe(header_.shape)));
    }
    checkMemory(header_, 2 * decoded);  // It is converted once.
  }

  void decode(const std::string& bytes, const char* format) {
    QByteArray data = QByteArray::fromRawData(bytes.data(), std::ssize(bytes));
    QBuffer buffer(&data);
    QImageReader::setAllocationLimit(qtAllocationLimit);
    QImageReader reader(&buffer, format);
    if (const QSize size = reader.size(); size.isValid()) checkSize(size.width(), size.height());
    picture_ = reader.read();
    if (reader.error() == QImageReader::UnsupportedFormatError) {
      throw InputError("Qt's plugin for it is missing. Install qt6-image-formats-plugins.");
    }
    if (picture_.isNull()) {
      throw InputError("it is damaged, or of a kind that Qt cannot decode. Export it as PNG.");
    }
    if (reader.imageCount() > 1) {
      header_.warnings.emplace_back("The file is an animation; its first frame was read.");
    }
    header_.alpha = picture_.hasAlphaChannel();
    const bool indexed = picture_.depth() <= 8 || format == std::string_view("gif");
    header_.colour = header_.alpha || !indexed || !picture_.allGray();
    header_.shape = {picture_.width(), picture_.height(), 1, header_.colour ? 3 : 1};
    header_.type = SampleType::uint8;
    header_.metadata.spacingX = spacingFromDensity(picture_.dotsPerMeterX(), metre);
    header_.metadata.spacingY = spacingFromDensity(picture_.dotsPerMeterY(), metre);
    picture_.convertTo(pixelFormat(header_));
    if (picture_.isNull()) throw std::bad_alloc();
    orient(header_, orientation_);
  }

  int orientation_ = 1;

 private:
  QImage picture_;
};

Index littleAt(std::string_view bytes, Index offset, int count) {
  if (offset + count > std::ssize(bytes)) throwCutShort();
  return static_cast<Index>(unsignedAt(bytes.data() + offset, count, std::endian::little));
}

class BmpSource final : public QtSource {
 public:
  explicit BmpSource(std::unique_ptr<ByteSource> source) {
    const std::string bytes = source->text(0, source->size());
    const bool early = littleAt(bytes, 14, 4) == 12;  // The header of OS/2 has 16-bit sizes.
    const auto side = [&](Index offset) {
      return std::abs(Index{static_cast<std::int32_t>(littleAt(bytes, offset, early ? 2 : 4))});
    };
    header_.shape = {side(18), side(early ? 20 : 22)};
    checkLimits(header_);
    const Index pixelsAt = littleAt(bytes, 10, 4);
    const Index pixelBits = littleAt(bytes, early ? 24 : 28, 2);
    const Index compression = early ? 0 : littleAt(bytes, 30, 4);
    const bool inRuns = compression == 1 || compression == 2;
    const Index rowBytes = (header_.shape.width * pixelBits + 31) / 32 * 4;
    // A run-length file states its data's size, and two bytes encode at most 255 pixels.
    const Index length = inRuns ? std::max(littleAt(bytes, 34, 4), header_.shape.voxels() / 128)
                                : rowBytes * header_.shape.height;
    checkLength(header_, pixelsAt + length, std::ssize(bytes));
    decode(bytes, "bmp");
  }
};

class WebpSource final : public QtSource {
 public:
  explicit WebpSource(std::unique_ptr<ByteSource> source) {
    std::string bytes = source->text(0, source->size());
    const Index end = littleAt(bytes, 4, 4) + 8;
    if (end > std::ssize(bytes)) throwCutShort();
    for (Index at = 12; at + 8 <= end;) {
      const std::string_view name = std::string_view(bytes).substr(at, 4);
      const Index length = littleAt(bytes, at + 4, 4);
      const std::string_view chunk = std::string_view(bytes).substr(at + 8, length);
      if (name == "VP8 ") header_.metadata.lossy = true;
      if (name == "ICCP") header_.metadata.colourProfile = chunk;
      if (name == "XMP ") readCopiedXmpPacket(chunk, header_.metadata);
      if (name == "EXIF") {
        orientation_ = exifOrientation(chunk);
        readExifBlock(chunk, header_.metadata);
      }
      at += 8 + length + length % 2;
    }
    // The plugin refuses a file shorter than a structure of its own, as a tiny picture's is.
    bytes.append(64, '\0');
    decode(bytes, "webp");
    header_.metadata.spacingX = header_.metadata.spacingY = 0;  // WebP has none; these are Qt's.
  }
};

class GifSource final : public QtSource {
 public:
  explicit GifSource(std::unique_ptr<ByteSource> source) {
    const std::string bytes = source->text(0, source->size());
    checkFirstFrame(bytes);
    decode(bytes, "gif");
    header_.metadata.spacingX = header_.metadata.spacingY = 0;  // GIF has none; these are Qt's.
  }

 private:
  // Qt would leave the rest of a truncated frame blank.
  void checkFirstFrame(std::string_view bytes) {
    const auto tableBytes = [&](Index flagsAt) {
      const Index flags = littleAt(bytes, flagsAt, 1);
      return (flags & 0x80) != 0 ? 6 << (flags & 7) : 0;
    };
    const auto afterBlocks = [&](Index at) {
      while (const Index length = littleAt(bytes, at, 1)) at += 1 + length;
      return at + 1;
    };
    Index at = 13 + tableBytes(10);
    while (littleAt(bytes, at, 1) == '!') at = afterBlocks(at + 2);
    if (littleAt(bytes, at, 1) != ',') throwDamaged("the GIF has no frame");
    // The screen that it is drawn on, which some programs leave empty, and then the frame.
    checkSize(std::max<Index>(littleAt(bytes, 6, 2), 1), std::max<Index>(littleAt(bytes, 8, 2), 1));
    checkSize(littleAt(bytes, at + 5, 2), littleAt(bytes, at + 7, 2));
    // A code of twelve bits stands for at most 4,096 pixels.
    checkLength(header_, header_.shape.voxels() / 4096.0, std::ssize(bytes));
    afterBlocks(at + 11 + tableBytes(at + 9));
  }
};

QColorSpace qtColourSpace(const Metadata& metadata) {
  return QColorSpace::fromIccProfile(QByteArray::fromStdString(metadata.colourProfile));
}

void writeThroughQt(RowEncoder& rows, ByteSink& sink, const char* format) {
  const ImageHeader& header = rows.header();
  QImage picture(header.shape.width, header.shape.height, pixelFormat(header));
  if (picture.isNull()) throw std::bad_alloc();
  if (header.alpha && !header.colour) rows.select({0, 0, 0, 1});
  for (int y = 0; y < picture.height(); ++y) std::ranges::copy(rows.row(y), picture.scanLine(y));
  const Metadata& metadata = header.metadata;
  const auto perMetre = [](double spacing) {
    return qRound(metre / (spacing >= 1 ? spacing : inch / 96));
  };
  picture.setDotsPerMeterX(perMetre(metadata.spacingX));
  picture.setDotsPerMeterY(perMetre(metadata.spacingY));
  if (!metadata.colourProfile.empty()) picture.setColorSpace(qtColourSpace(metadata));
  QBuffer buffer;
  QImageWriter writer(&buffer, format);
  writer.setQuality(100);  // Lossless.
  if (!writer.write(picture)) {
    throw std::runtime_error(
        fmt::format("Qt could not encode {}: {}.", format, writer.errorString().toStdString()));
  }
  sink.append(buffer.data().constData(), buffer.data().size());
}

bool isBmp(std::string_view start) {
  // Text may begin with BM too, but has no zero in the size of the header.
  return start.starts_with("BM") && (start.size() < 18 || start[17] == '\0');
}

bool isWebp(std::string_view start) {
  return start.starts_with("RIFF") && start.find("WEBP") == 8;
}

}  // namespace

Format bmpFormat() {
  return {.name = "BMP",
          .extensions = {".bmp"},
          .recognises = isBmp,
          .open = openAs<BmpSource>,
          .write = [](RowEncoder& rows, ByteSink& sink) { writeThroughQt(rows, sink, "bmp"); },
          .types = {SampleType::uint8},
          .longestSide = 32767,
          .holdsProfile = [](const ImageHeader&) { return false; }};
}

Format gifFormat() {
  return {.name = "GIF",
          .extensions = {".gif"},
          .recognises =
              [](std::string_view start) {
                return start.starts_with("GIF87a") || start.starts_with("GIF89a");
              },
          .open = openAs<GifSource>};
}

Format webpFormat() {
  return {.name = "WebP",
          .extensions = {".webp"},
          .recognises = isWebp,
          .open = openAs<WebpSource>,
          .write = [](RowEncoder& rows, ByteSink& sink) { writeThroughQt(rows, sink, "webp"); },
          .types = {SampleType::uint8},
          .alpha = true,
          .longestSide = 16383,
          .holdsProfile =
              [](const ImageHeader& header) {
                return header.colour && qtColourSpace(header.metadata).isValid();
              }};
}

}  // namespace proxlens
