// JPEG through libjpeg itself: Qt's reader pads a truncated file with grey and reports success.
// jpeglib.h needs FILE, and jerror.h numbers the messages by the version that jpeglib.h defines.
// clang-format off
#include <cstdio>
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

#include <cmath>
#include <cstdlib>
#include <utility>

#include "core/base/error.h"
#include "core/io/embedded/colour_profile.h"
#include "core/io/embedded/exif.h"
#include "core/io/formats/error_trap.h"
#include "core/io/formats/format.h"
#include "core/io/formats/jpeg_segments.h"
#include "core/io/formats/placer.h"
#include "core/io/formats/row_encoder.h"
#include "core/io/formats/xmp.h"

namespace proxlens {
namespace {

using namespace std::literals;

constexpr std::string_view xmpSignature = "http://ns.adobe.com/xap/1.0/\0"sv;
constexpr std::string_view exifSignature = "Exif\0\0"sv;
constexpr std::size_t markerCapacity = 65533;
constexpr int exifOrXmpMarker = JPEG_APP0 + 1;
constexpr int profileMarker = JPEG_APP0 + 2;
constexpr int captionsMarker = JPEG_APP0 + 13;

// A jpeg_compress_struct or jpeg_decompress_struct whose failures become exceptions.
template <class State>
struct Jpeg {
  Jpeg() {
    state.err = jpeg_std_error(&errors);
    state.client_data = this;
    errors.error_exit = onError;
    errors.emit_message = [](j_common_ptr common, int) {
      // libjpeg only warns of these, and makes up the pixels.
      switch (common->err->msg_code) {
        case JWRN_JPEG_EOF:
        case JWRN_HIT_MARKER: of(common).trap.callback(throwCutShort); break;
        case JWRN_HUFF_BAD_CODE:
        case JWRN_MUST_RESYNC: onError(common); break;
        default: break;
      }
    };
  }
  Jpeg(const Jpeg&) = delete;
  ~Jpeg() { jpeg_destroy(reinterpret_cast<j_common_ptr>(&state)); }

  static Jpeg& of(auto* handle) { return *static_cast<Jpeg*>(handle->client_data); }
  static void onError(j_common_ptr common) {
    char text[JMSG_LENGTH_MAX];
    common->err->format_message(common, text);
    of(common).trap.damaged(text);
  }

  State state{};
  jpeg_error_mgr errors{};
  ErrorTrap trap;
};

struct Decoder : Jpeg<jpeg_decompress_struct> {
  explicit Decoder(const std::string& bytes) {
    trap.run([&] {
      jpeg_create_decompress(&state);
      jpeg_mem_src(&state, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
      jpeg_save_markers(&state, exifOrXmpMarker, 0xffff);
      jpeg_save_markers(&state, profileMarker, 0xffff);
      jpeg_save_markers(&state, captionsMarker, 0xffff);
      jpeg_read_header(&state, TRUE);
    });
  }
};

struct Encoder : Jpeg<jpeg_compress_struct> {
  explicit Encoder(ByteSink& to) : sink(to) {
    trap.run([&] { jpeg_create_compress(&state); });
    destination.init_destination = [](j_compress_ptr handle) { drain(handle, 0); };
    destination.empty_output_buffer = [](j_compress_ptr handle) -> boolean {
      drain(handle, sizeof buffer);
      return TRUE;
    };
    destination.term_destination = [](j_compress_ptr handle) {
      drain(handle, sizeof buffer - handle->dest->free_in_buffer);
    };
    state.dest = &destination;
  }

  static void drain(j_compress_ptr handle, std::size_t count) {
    auto& self = static_cast<Encoder&>(of(handle));
    self.trap.callback([&] { self.sink.append(self.buffer, static_cast<Index>(count)); });
    self.destination.next_output_byte = self.buffer;
    self.destination.free_in_buffer = sizeof buffer;
  }

  ByteSink& sink;
  jpeg_destination_mgr destination{};
  JOCTET buffer[1 << 14]{};
};

// In place, from four samples a pixel to three. Adobe's programs store 255 for no ink.
void inksToColour(JSAMPLE* row, Index width, const ToSrgb* profile) {
  if (profile != nullptr) {
    std::vector<double> inks(4 * width);
    std::vector<std::uint16_t> colours(3 * width);
    for (Index i = 0; i < 4 * width; ++i) inks[i] = 100 - row[i] / 2.55;
    profile->convert(inks.data(), colours.data(), width);
    for (Index i = 0; i < 3 * width; ++i) row[i] = (colours[i] + 128) / 257;
    return;
  }
  for (Index x = 0; x < width; ++x) {
    const int black = row[4 * x + 3];
    for (int i = 0; i < 3; ++i) row[3 * x + i] = (row[4 * x + i] * black + 127) / 255;
  }
}

// Once decompression has started. A file of several scans may have been cut between two of them.
bool hasEveryScan(const jpeg_decompress_struct& state) {
  for (int component = 0; component < state.num_components; ++component) {
    if (state.comp_info[component].quant_table == nullptr) return false;
    if (state.progressive_mode && std::ranges::count(state.coef_bits[component], 0) < DCTSIZE2)
      return false;
  }
  return true;
}

class JpegSource final : public ImageSource {
 public:
  explicit JpegSource(std::unique_ptr<ByteSource> bytes) : bytes_(bytes->text(0, bytes->size())) {
    cutAtEnd();
    Decoder file(bytes_);
    const jpeg_decompress_struct& state = file.state;
    const int components = state.num_components;
    if (components != 1 && components != 3 && components != 4) {
      throw InputError("it is neither grey, colour nor CMYK. Export it as PNG or TIFF.");
    }
    header_.colour = components > 1;
    header_.shape = {state.image_width, state.image_height, 1, header_.colour ? 3 : 1};
    header_.type = SampleType::uint8;
    // Huffman coding spends at least a bit on each block of 8×8.
    if (!state.arith_code) checkLength(header_, header_.shape.voxels() / 512.0, std::ssize(bytes_));
    // Arithmetic coding gives no sign of where its data ran out.
    if (unmarked_ && state.arith_code) throwCutShort();
    readMetadata(file);
    if (components == 4) inks_ = ToSrgb::fromInks(header_.metadata.colourProfile);
    if (components == 4 && !inks_) header_.warnings.emplace_back(inksWarning);
    orient(header_, orientation_);
  }

  void readPlanes(const Region& region, Index, std::span<double* const> planes) override {
    const Placer placer(header_.shape, orientation_, region, {});
    Decoder file(bytes_);
    jpeg_decompress_struct& state = file.state;
    std::vector<JSAMPLE> buffer(state.image_width * 4);
    file.trap.run([&] { jpeg_start_decompress(&state); });
    if (unmarked_ && !hasEveryScan(state)) throwCutShort();
    file.trap.run([&] {
      JSAMPLE* row = buffer.data();
      for (Index y = 0; y < state.output_height; ++y) {
        jpeg_read_scanlines(&state, &row, 1);
        if (y < placer.stored().y || y >= placer.stored().y + placer.stored().height) continue;
        if (state.output_components == 4) inksToColour(row, state.output_width, inks_.get());
        placer.put(planes, row, 0, y, 0, state.output_width);
      }
      if (!unmarked_) jpeg_finish_decompress(&state);
    });
  }

 private:
  // Drops what follows the picture, and gives it the end marker that some phones leave out.
  void cutAtEnd() {
    const JpegEnd end = findJpegEnd(bytes_);
    const std::string_view rest = std::string_view(bytes_).substr(end.offset);
    const auto holds = [&](std::string_view text) {
      return rest.find(text) != std::string_view::npos;
    };
    std::vector<std::string>& uncarried = header_.metadata.uncarried;
    if (holds("hdrgm") || holds("hdrgainmap") || holds("iso:ts:21496")) {
      uncarried.emplace_back("an HDR gain map");
    } else if (holds("\xff\xd8\xff\xe0") || holds("\xff\xd8\xff\xe1") ||
               holds("\xff\xd8\xff\xdb")) {
      uncarried.emplace_back("a further picture, such as a preview or a depth map");
    }
    if (holds("ftyp")) uncarried.emplace_back("the video of a motion photograph");
    bytes_.resize(end.offset);
    unmarked_ = !end.marked;
    if (!unmarked_) return;
    bytes_ += "\xff\xd9";
    header_.warnings.emplace_back(
        "The file lacks JPEG's end marker. Check the picture's last rows.");
  }

  void readMetadata(Decoder& file) {
    Metadata& metadata = header_.metadata;
    metadata.lossy = true;
    const jpeg_decompress_struct& state = file.state;
    const double unit = state.density_unit == 1 ? inch : state.density_unit == 2 ? centimetre : 0;
    metadata.spacingX = spacingFromDensity(state.X_density, unit);
    metadata.spacingY = spacingFromDensity(state.Y_density, unit);
    bool exifRead = false;
    bool turned = false;
    bool adobeRgb = false;
    for (const auto* marker = state.marker_list; marker != nullptr; marker = marker->next) {
      const std::string_view data(reinterpret_cast<const char*>(marker->data), marker->data_length);
      if (data.starts_with("Exif") && orientation_ == 1) orientation_ = exifOrientation(data);
      if (data.starts_with("Exif") && !std::exchange(exifRead, true))
        adobeRgb = readExifBlock(data, metadata);
      if (data.starts_with(xmpSignature))
        turned = readXmpPacket(data.substr(xmpSignature.size()), metadata);
      // These start IPTC's records of a caption, a keyword, a creator and a copyright.
      const auto hasRecord = [&](std::string_view start) {
        return data.find(start) != std::string_view::npos;
      };
      if (marker->marker == captionsMarker &&
          std::ranges::any_of(
              std::array{"\x1c\x02\x78", "\x1c\x02\x19", "\x1c\x02\x50", "\x1c\x02\x74"},
              hasRecord)) {
        metadata.uncarried.emplace_back("its IPTC captions");
      }
    }
    if (turned) orientation_ = turnedOver(orientation_);
    JOCTET* profile = nullptr;
    unsigned length = 0;
    file.trap.run([&] { jpeg_read_icc_profile(&file.state, &profile, &length); });
    metadata.colourProfile.assign(profile, profile + length);
    std::free(profile);
    if (adobeRgb && length == 0 && state.num_components == 3)
      metadata.colourProfile = adobeRgbProfile();
  }

  std::string bytes_;
  int orientation_ = 1;
  bool unmarked_ = false;
  std::unique_ptr<ToSrgb> inks_;
};

// A marker holds 64 kilobytes. Where that is too little, the FITS header goes before the recipe.
std::string fittingPacket(RowEncoder& rows) {
  Metadata metadata = rows.header().metadata;
  const auto packet = [&] { return std::string(xmpSignature) + xmpPacket(metadata, true); };
  if (packet().size() > markerCapacity && !metadata.fitsCards.empty()) {
    metadata.fitsCards.clear();
    rows.warn("The FITS header is too long for JPEG and was left out. PNG, TIFF and FITS keep it.");
  }
  if (packet().size() > markerCapacity) {
    metadata.provenance.clear();
    rows.warn("The recipe is too long for JPEG and was left out. PNG, TIFF and FITS keep it.");
  }
  return packet();
}

void writeJpeg(RowEncoder& rows, ByteSink& sink) {
  const ImageHeader& header = rows.header();
  const Metadata& metadata = header.metadata;
  const std::string packet = fittingPacket(rows);
  const std::string exif = std::string(exifSignature) + metadata.exif;
  if (exif.size() > markerCapacity) rows.warn("The EXIF is too long for JPEG and was left out.");
  Encoder file(sink);
  jpeg_compress_struct& state = file.state;
  file.trap.run([&] {
    state.image_width = header.shape.width;
    state.image_height = header.shape.height;
    state.input_components = header.colour ? 3 : 1;
    state.in_color_space = header.colour ? JCS_RGB : JCS_GRAYSCALE;
    jpeg_set_defaults(&state);
    jpeg_set_quality(&state, rows.quality(), TRUE);
    // Colour at half resolution would blur what has just been sharpened.
    state.comp_info[0].h_samp_factor = state.comp_info[0].v_samp_factor = 1;
    if (std::min(metadata.spacingX, metadata.spacingY) > inch / 65535) {
      state.density_unit = 1;
      state.X_density = std::lround(inch / metadata.spacingX);
      state.Y_density = std::lround(inch / metadata.spacingY);
    }
    jpeg_start_compress(&state, TRUE);
    if (!metadata.exif.empty() && exif.size() <= markerCapacity) {
      jpeg_write_marker(&state, exifOrXmpMarker, reinterpret_cast<const JOCTET*>(exif.data()),
                        exif.size());
    }
    if (packet.size() > xmpSignature.size() && packet.size() <= markerCapacity) {
      jpeg_write_marker(&state, exifOrXmpMarker, reinterpret_cast<const JOCTET*>(packet.data()),
                        packet.size());
    }
    if (const std::string& profile = metadata.colourProfile; !profile.empty()) {
      jpeg_write_icc_profile(&state, reinterpret_cast<const JOCTET*>(profile.data()),
                             profile.size());
    }
    for (Index y = 0; y < header.shape.height; ++y) {
      JSAMPLE* row = rows.row(y).data();
      jpeg_write_scanlines(&state, &row, 1);
    }
    jpeg_finish_compress(&state);
  });
}

}  // namespace

Format jpegFormat() {
  return {.name = "JPEG",
          .extensions = {".jpg", ".jpeg"},
          .recognises = [](std::string_view start) { return start.starts_with("\xff\xd8\xff"); },
          .open = openAs<JpegSource>,
          .write = writeJpeg,
          .types = {SampleType::uint8},
          .longestSide = JPEG_MAX_DIMENSION,
          .exif = true};
}

}  // namespace proxlens
