// HEIC and AVIF through libheif, which also turns and crops the picture as the file asks.
#include <fmt/format.h>

#include <cmath>
#include <cstring>

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/image/sample_type.h"
#include "core/io/embedded/coded_colour.h"
#include "core/io/embedded/exif.h"
#include "core/io/formats/photographs/decoded_source.h"
#include "core/io/formats/photographs/heif_layout.h"
#include "core/io/formats/whole_file.h"
#include "core/io/formats/xmp.h"

#if PROXLENS_HAS_HEIF
#include <libheif/heif.h>
#endif

namespace proxlens {
namespace {

// The first box lists the brands that the file keeps to.
bool hasBrand(std::string_view start, std::initializer_list<std::string_view> brands) {
  if (start.size() < 12 || start.substr(4, 4) != "ftyp") return false;
  const std::string_view box = start.substr(0, unsignedAt(start.data(), 4, std::endian::big));
  return std::ranges::any_of(
      brands, [&](std::string_view brand) { return box.find(brand) != std::string_view::npos; });
}

bool isAvif(std::string_view start) {
  return hasBrand(start, {"avif", "avis"});
}

bool isHeic(std::string_view start) {
  return hasBrand(start, {"heic", "heix", "heim", "heis", "hevc", "mif1", "msf1"}) &&
         !isAvif(start);
}

#if PROXLENS_HAS_HEIF

void checkHeif(const heif_error& error) {
  if (error.code == heif_error_Ok) return;
  if (error.subcode == heif_suberror_End_of_data) throwCutShort();
  if (error.code == heif_error_Unsupported_feature ||
      error.code == heif_error_Unsupported_filetype) {
    throw InputError(fmt::format("libheif cannot decode it ({}). Export it as PNG or TIFF.",
                                 trimmed(error.message)));
  }
  throw InputError(fmt::format("it is damaged or truncated (libheif: {}). Copy or export it again.",
                               trimmed(error.message)));
}

class HeifSource final : public DecodedSource {
 public:
  HeifSource(std::unique_ptr<ByteSource> bytes, const ReadOptions& options) {
    const WholeFile file(*bytes);
    const std::optional<std::string> plain = withPlainReferences(file.bytes());
    const std::string_view readable = plain ? *plain : file.bytes();
    const std::unique_ptr<heif_context, decltype(&heif_context_free)> context(heif_context_alloc(),
                                                                              heif_context_free);
    checkHeif(heif_context_read_from_memory_without_copy(context.get(), readable.data(),
                                                         readable.size(), nullptr));
    std::vector<heif_item_id> items(heif_context_get_number_of_top_level_images(context.get()));
    heif_context_get_list_of_top_level_image_IDs(context.get(), items.data(),
                                                 static_cast<int>(items.size()));
    heif_item_id primary = 0;
    checkHeif(heif_context_get_primary_image_ID(context.get(), &primary));
    if (std::ranges::count(items, primary) == 0) items.push_back(primary);
    const Index chosen =
        chooseSeries(header_, std::vector<std::string>(items.size()), options, "pictures",
                     std::ranges::find(items, primary) - items.begin());
    heif_image_handle* handle = nullptr;
    checkHeif(heif_context_get_image_handle(context.get(), items[chosen], &handle));
    const std::unique_ptr<heif_image_handle, decltype(&heif_image_handle_release)> owner(
        handle, heif_image_handle_release);
    decode(handle);
    if (isGrey()) expandLimitedGrey(handle);
    readProfile(handle);
    readBlocks(handle);
    // Apple's own kind, and that of ISO 21496-1.
    if (lowerCase(file.bytes().substr(0, 1 << 16)).find("hdrgainmap") != std::string::npos ||
        hasBrand(file.bytes(), {"tmap"})) {
      header_.metadata.uncarried.emplace_back("an HDR gain map");
    }
    if (heif_image_handle_has_depth_image(handle) != 0)
      header_.metadata.uncarried.emplace_back("a depth map");
  }

 private:
  void decode(const heif_image_handle* handle) {
    const bool deep = heif_image_handle_get_luma_bits_per_pixel(handle) > 8;
    header_.colour = true;
    header_.alpha = heif_image_handle_has_alpha_channel(handle) != 0;
    premultiplied_ = header_.alpha && heif_image_handle_is_premultiplied_alpha(handle) != 0;
    header_.shape = {heif_image_handle_get_width(handle), heif_image_handle_get_height(handle), 1,
                     3};
    header_.type = deep ? SampleType::uint16 : SampleType::uint8;
    header_.metadata.lossy = true;
    checkRoom(6);
    const heif_chroma layout =
        deep ? (header_.alpha ? heif_chroma_interleaved_RRGGBBAA_BE
                              : heif_chroma_interleaved_RRGGBB_BE)
             : (header_.alpha ? heif_chroma_interleaved_RGBA : heif_chroma_interleaved_RGB);
    heif_image* image = nullptr;
    checkHeif(heif_decode_image(handle, &image, heif_colorspace_RGB, layout, nullptr));
    const std::unique_ptr<heif_image, decltype(&heif_image_release)> owner(image,
                                                                           heif_image_release);
    header_.shape.width = heif_image_get_width(image, heif_channel_interleaved);
    header_.shape.height = heif_image_get_height(image, heif_channel_interleaved);
    checkLimits(header_);
    int stride = 0;
    const std::uint8_t* rows =
        heif_image_get_plane_readonly(image, heif_channel_interleaved, &stride);
    if (rows == nullptr || stride < rowBytes()) throwDamaged("its pixels do not match its header");
    pixels_.resize(rowBytes() * header_.shape.height);
    for (Index y = 0; y < header_.shape.height; ++y)
      std::copy_n(rows + y * stride, rowBytes(), &pixels_[y * rowBytes()]);
    if (!deep) return;
    // Ten or twelve bits fill sixteen, as other programs expect of a photograph.
    const double top =
        std::ldexp(1, heif_image_get_bits_per_pixel_range(image, heif_channel_interleaved)) - 1;
    for (Index i = 0; i < samples(); ++i) {
      const double level = std::min(unsignedAt(&pixels_[2 * i], 2, std::endian::big) / top, 1.0);
      const auto sample = static_cast<std::uint16_t>(std::lround(65535 * level));
      std::memcpy(&pixels_[2 * i], &sample, 2);
    }
    header_.metadata.whiteLevel = 65535;
  }

  bool isGrey() const {
    const Index bytes = sampleBytes(header_.type);
    for (auto pixel = pixels_.begin(); pixel != pixels_.end(); pixel += header_.planes() * bytes) {
      if (!std::equal(pixel, pixel + 2 * bytes, pixel + bytes)) return false;
    }
    return true;
  }

  // libheif expands video's limited range only for colour, so monochrome is taken from its luma.
  void expandLimitedGrey(const heif_image_handle* handle) {
    heif_image* image = nullptr;
    checkHeif(heif_decode_image(handle, &image, heif_colorspace_undefined, heif_chroma_undefined,
                                nullptr));
    const std::unique_ptr<heif_image, decltype(&heif_image_release)> owner(image,
                                                                           heif_image_release);
    heif_color_profile_nclx* coded = nullptr;
    if (heif_image_get_chroma_format(image) != heif_chroma_monochrome ||
        heif_image_get_nclx_color_profile(image, &coded).code != heif_error_Ok)
      return;
    const bool limited = coded->full_range_flag == 0;
    heif_nclx_color_profile_free(coded);
    if (!limited) return;
    int stride = 0;
    const std::uint8_t* rows = heif_image_get_plane_readonly(image, heif_channel_Y, &stride);
    const int bits = heif_image_get_bits_per_pixel_range(image, heif_channel_Y);
    const Index bytes = sampleBytes(header_.type);
    if (rows == nullptr || stride < header_.shape.width * bytes ||
        heif_image_get_height(image, heif_channel_Y) < header_.shape.height)
      throwDamaged("its pixels do not match its header");
    const double top = integerRange(header_.type)->high;
    withSampleType(header_.type, [&]<class Sample>(Sample sample) {
      for (Index i = 0, width = header_.shape.width; i < header_.shape.voxels(); ++i) {
        std::memcpy(&sample, rows + i / width * stride + i % width * bytes, sizeof sample);
        sample = static_cast<Sample>(std::rint(top * fromLimitedRange(sample, bits)));
        for (Index channel = 0; channel < 3; ++channel)
          std::memcpy(&pixels_[(i * header_.planes() + channel) * bytes], &sample, sizeof sample);
      }
    });
  }

  void readProfile(const heif_image_handle* handle) {
    std::string& profile = header_.metadata.colourProfile;
    profile.resize(heif_image_handle_get_raw_color_profile_size(handle));
    if (!profile.empty())
      return checkHeif(heif_image_handle_get_raw_color_profile(handle, profile.data()));
    heif_color_profile_nclx* coded = nullptr;
    if (heif_image_handle_get_nclx_color_profile(handle, &coded).code != heif_error_Ok) return;
    const auto transfer = static_cast<Transfer>(coded->transfer_characteristics);
    const Primaries primaries = primariesOfCode(coded->color_primaries);
    heif_nclx_color_profile_free(coded);
    describeCodedColour(header_, primaries, transfer);
  }

  void readBlocks(const heif_image_handle* handle) {
    std::vector<heif_item_id> blocks(
        heif_image_handle_get_number_of_metadata_blocks(handle, nullptr));
    heif_image_handle_get_list_of_metadata_block_IDs(handle, nullptr, blocks.data(),
                                                     static_cast<int>(blocks.size()));
    for (const heif_item_id block : blocks) {
      std::string bytes(heif_image_handle_get_metadata_size(handle, block), '\0');
      if (bytes.size() < 4 ||
          heif_image_handle_get_metadata(handle, block, bytes.data()).code != heif_error_Ok)
        continue;
      const std::string_view type = heif_image_handle_get_metadata_type(handle, block);
      // EXIF starts with how far on its TIFF header is.
      const std::size_t start =
          std::min<std::size_t>(4 + unsignedAt(bytes.data(), 4, std::endian::big), bytes.size());
      if (type == "Exif") readExifBlock(std::string_view(bytes).substr(start), header_.metadata);
      if (type == "mime") readCopiedXmpPacket(bytes, header_.metadata);
    }
  }
};

#endif

Format throughLibheif(Format format) {
#if PROXLENS_HAS_HEIF
  format.open = openAs<HeifSource>;
#else
  format.missingLibrary = "libheif";
#endif
  return format;
}

}  // namespace

Format heicFormat() {
  return throughLibheif(
      {.name = "HEIC", .extensions = {".heic", ".heif", ".hif"}, .recognises = isHeic});
}

Format avifFormat() {
  return throughLibheif({.name = "AVIF", .extensions = {".avif"}, .recognises = isAvif});
}

}  // namespace proxlens
