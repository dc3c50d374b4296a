// PNG through libpng itself: Qt's reader has no grey with alpha, no EXIF and no rows one at a time.
#include <png.h>
#include <zlib.h>

#include <cmath>

#include "core/image/light_curve.h"
#include "core/io/embedded/coded_colour.h"
#include "core/io/embedded/exif.h"
#include "core/io/formats/error_trap.h"
#include "core/io/formats/format.h"
#include "core/io/formats/placer.h"
#include "core/io/formats/png_chunks.h"
#include "core/io/formats/row_encoder.h"
#include "core/io/formats/xmp.h"

namespace proxlens {
namespace {

constexpr std::string_view xmpKeyword = "XML:com.adobe.xmp";
constexpr double greatestDeflateRatio = 1032;

// One pass through a file, reading or writing.
struct Png {
  explicit Png(ByteSource& from) : source(&from) {
    png = png_create_read_struct(PNG_LIBPNG_VER_STRING, this, onError, onWarning);
    start();
    png_set_read_fn(png, this, [](png_structp handle, png_bytep target, std::size_t count) {
      Png& self = of(handle);
      self.trap.callback([&] {
        const auto wanted = static_cast<Index>(count);
        if (self.source->readAt(self.position, target, wanted) != wanted) throwCutShort();
        self.position += wanted;
      });
    });
  }

  explicit Png(ByteSink& to) : sink(&to) {
    png = png_create_write_struct(PNG_LIBPNG_VER_STRING, this, onError, onWarning);
    start();
    const auto append = [](png_structp handle, png_bytep bytes, std::size_t count) {
      Png& self = of(handle);
      self.trap.callback([&] { self.sink->append(bytes, static_cast<Index>(count)); });
    };
    png_set_write_fn(png, this, append, [](png_structp) {});
  }

  Png(const Png&) = delete;
  ~Png() {
    if (sink != nullptr) png_destroy_write_struct(&png, &info);
    if (source != nullptr) png_destroy_read_struct(&png, &info, nullptr);
  }

  void start() {
    info = png_create_info_struct(png);
    if (info == nullptr) throw std::bad_alloc();
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_benign_errors(png, 1);
  }

  static Png& of(png_structp handle) { return *static_cast<Png*>(png_get_error_ptr(handle)); }
  static void onError(png_structp handle, const char* text) { of(handle).trap.damaged(text); }
  static void onWarning(png_structp, const char*) {}

  ErrorTrap trap;
  ByteSource* source = nullptr;
  ByteSink* sink = nullptr;
  Index position = 0;
  png_structp png = nullptr;
  png_infop info = nullptr;
};

// The chunks gAMA and cHRM become a profile, unless they describe sRGB.
void readGammaAndPrimaries(const Png& file, bool colour, Metadata& metadata) {
  if (png_get_valid(file.png, file.info, PNG_INFO_sRGB) != 0) return;
  double gamma = 0;
  png_get_gAMA(file.png, file.info, &gamma);
  Primaries primaries = srgbPrimaries;
  double* const at = primaries.data();
  if (colour)
    png_get_cHRM(file.png, file.info, at, at + 1, at + 2, at + 3, at + 4, at + 5, at + 6, at + 7);
  // Programs write 1/2.2 where they mean sRGB.
  const bool usualCurve = gamma <= 0 || std::abs(gamma - 1 / 2.2) < 0.005;
  if (usualCurve && areSrgb(primaries)) return;
  metadata.colourProfile = makeProfile(
      primaries,
      [&](double level) { return usualCurve ? srgbToLight(level) : std::pow(level, 1 / gamma); },
      colour);
  if (metadata.colourProfile.empty()) metadata.uncarried.emplace_back("its gamma and primaries");
}

// The chunk cICP overrules the other descriptions of colour. Returns whether it says that the
// values keep to video's limited range.
bool readCodePoints(const Png& file, ImageHeader& header) {
  png_unknown_chunkp chunks = nullptr;
  if (png_get_unknown_chunks(file.png, file.info, &chunks) == 0 || chunks[0].size != 4)
    return false;
  const png_byte* codes = chunks[0].data;
  constexpr int unspecified = 2;
  if (codes[0] != unspecified || codes[1] != unspecified)
    describeCodedColour(header, primariesOfCode(codes[0]), static_cast<Transfer>(codes[1]));
  return codes[3] == 0;
}

// Returns the orientation.
int readPngMetadata(const Png& file, bool colour, Metadata& metadata) {
  int orientation = 1;
  metadata.spacingX = spacingFromDensity(png_get_x_pixels_per_meter(file.png, file.info), metre);
  metadata.spacingY = spacingFromDensity(png_get_y_pixels_per_meter(file.png, file.info), metre);
  png_charp name = nullptr;
  png_bytep profile = nullptr;
  png_uint_32 length = 0;
  int compression = 0;
  if (png_get_iCCP(file.png, file.info, &name, &compression, &profile, &length) != 0) {
    metadata.colourProfile.assign(profile, profile + length);
  } else {
    readGammaAndPrimaries(file, colour, metadata);
  }
  if (png_bytep exif = nullptr; png_get_eXIf_1(file.png, file.info, &length, &exif) != 0) {
    const std::string_view block(reinterpret_cast<const char*>(exif), length);
    orientation = exifOrientation(block);
    readExifBlock(block, metadata);
  }
  png_textp texts = nullptr;
  const int count = png_get_text(file.png, file.info, &texts, nullptr);
  for (const png_text& text : std::span(texts, count)) {
    if (text.key == xmpKeyword && readXmpPacket(text.text, metadata))
      orientation = turnedOver(orientation);
  }
  return orientation;
}

class PngSource final : public ImageSource {
 public:
  explicit PngSource(std::unique_ptr<ByteSource> bytes) : bytes_(std::move(bytes)) {
    MemoryBytes chunks(pngWithoutPixels(*bytes_));
    Png file(static_cast<ByteSource&>(chunks));
    file.trap.run([&] {
      png_set_keep_unknown_chunks(file.png, PNG_HANDLE_CHUNK_ALWAYS,
                                  reinterpret_cast<png_const_bytep>("cICP"), 1);
      png_read_info(file.png, file.info);
    });
    const int kind = png_get_color_type(file.png, file.info);
    const int bits = png_get_bit_depth(file.png, file.info);
    header_.colour = (kind & PNG_COLOR_MASK_COLOR) != 0;
    header_.alpha = (kind & PNG_COLOR_MASK_ALPHA) != 0 ||
                    png_get_valid(file.png, file.info, PNG_INFO_tRNS) != 0;
    header_.shape = {png_get_image_width(file.png, file.info),
                     png_get_image_height(file.png, file.info), 1, header_.colour ? 3 : 1};
    header_.type = bits == 16 ? SampleType::uint16 : SampleType::uint8;
    orientation_ = readPngMetadata(file, header_.colour, header_.metadata);
    limited_ = readCodePoints(file, header_);
    checkLimits(header_);
    const double raw = header_.shape.voxels() / 8.0 * bits * png_get_channels(file.png, file.info);
    checkLength(header_, raw / greatestDeflateRatio, bytes_->size());
    orient(header_, orientation_);
  }

  void readPlanes(const Region& region, Index, std::span<double* const> planes) override {
    const Placer placer(header_.shape, orientation_, region,
                        codingOf(header_.type, std::endian::big));
    Png file(*bytes_);
    int passes = 1;
    file.trap.run([&] {
      png_read_info(file.png, file.info);
      png_set_expand(file.png);
      passes = png_set_interlace_handling(file.png);
      png_read_update_info(file.png, file.info);
    });
    const Index width = png_get_image_width(file.png, file.info);
    const Index height = png_get_image_height(file.png, file.info);
    const auto rowBytes = static_cast<Index>(png_get_rowbytes(file.png, file.info));
    // An interlaced row is built up over the passes, so the wanted ones are kept between them.
    const Region& wanted = placer.stored();
    std::vector<png_byte> rows(rowBytes * (passes > 1 ? wanted.height + 1 : 1));
    file.trap.run([&] {
      for (int pass = 1; pass <= passes; ++pass) {
        for (Index y = 0; y < height; ++y) {
          const bool kept = passes > 1 && y >= wanted.y && y < wanted.y + wanted.height;
          png_bytep row = rows.data() + (kept ? y - wanted.y + 1 : 0) * rowBytes;
          png_read_row(file.png, row, nullptr);
          if (pass == passes) placer.put(planes, row, 0, y, 0, width);
        }
      }
      png_read_end(file.png, nullptr);
    });
    for (double* plane : planes.first(limited_ ? header_.shape.channels : 0)) {
      if (plane != nullptr) expandRange({plane, plane + region.width * region.height});
    }
  }

 private:
  void expandRange(std::span<double> values) const {
    const double top = integerRange(header_.type)->high;
    const int bits = codingOf(header_.type).bits;
    for (double& value : values) value = std::rint(top * fromLimitedRange(value, bits));
  }

  bool limited_ = false;
  std::unique_ptr<ByteSource> bytes_;
  int orientation_ = 1;
};

void writePng(RowEncoder& rows, ByteSink& sink) {
  const ImageHeader& header = rows.header();
  const Metadata& metadata = header.metadata;
  std::string keyword(xmpKeyword);
  std::string packet = xmpPacket(metadata, true);
  std::vector<png_byte> exif(metadata.exif.begin(), metadata.exif.end());
  Png file(sink);
  file.trap.run([&] {
    const int kind =
        (header.colour ? PNG_COLOR_MASK_COLOR : 0) | (header.alpha ? PNG_COLOR_MASK_ALPHA : 0);
    png_set_IHDR(file.png, file.info, header.shape.width, header.shape.height,
                 codingOf(header.type).bits, kind, PNG_INTERLACE_NONE, 0, 0);
    if (std::min(metadata.spacingX, metadata.spacingY) >= 1) {
      png_set_pHYs(file.png, file.info, std::lround(metre / metadata.spacingX),
                   std::lround(metre / metadata.spacingY), PNG_RESOLUTION_METER);
    }
    if (const std::string& profile = metadata.colourProfile; !profile.empty()) {
      png_set_iCCP(file.png, file.info, "ICC profile", 0,
                   reinterpret_cast<png_const_bytep>(profile.data()), profile.size());
    }
    if (!exif.empty()) png_set_eXIf_1(file.png, file.info, exif.size(), exif.data());
    const png_text text{
        .compression = PNG_ITXT_COMPRESSION_NONE, .key = keyword.data(), .text = packet.data()};
    if (!packet.empty()) png_set_text(file.png, file.info, &text, 1);
    // A photograph has few repeats for zlib to find, and looking for them takes most of the time.
    png_set_filter(file.png, 0, PNG_FILTER_PAETH);
    png_set_compression_strategy(file.png, Z_RLE);
    png_write_info(file.png, file.info);
    for (Index y = 0; y < header.shape.height; ++y) {
      png_write_row(file.png, rows.row(y, std::endian::big).data());
    }
    png_write_end(file.png, nullptr);
  });
}

}  // namespace

Format pngFormat() {
  return {.name = "PNG",
          .extensions = {".png"},
          .recognises = [](std::string_view start) { return start.starts_with("\x89PNG"); },
          .open = openAs<PngSource>,
          .write = writePng,
          .types = {SampleType::uint8, SampleType::uint16},
          .alpha = true,
          .exif = true};
}

}  // namespace proxlens
