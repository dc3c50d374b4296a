// JPEG XL through libjxl, which also turns the picture upright.
#include <cmath>
#include <cstring>

#include "core/base/error.h"
#include "core/image/sample_type.h"
#include "core/io/embedded/coded_colour.h"
#include "core/io/embedded/exif.h"
#include "core/io/formats/photographs/decoded_source.h"
#include "core/io/formats/whole_file.h"
#include "core/io/formats/xmp.h"

#if PROXLENS_HAS_JXL
#include <jxl/decode_cxx.h>
#endif

namespace proxlens {
namespace {

#if PROXLENS_HAS_JXL

// Before version 0.9, libjxl took a pixel format in these two as well.
template <class Decoder>
std::optional<JxlColorEncoding> jxlEncoding(Decoder* decoder) {
  constexpr JxlColorProfileTarget target = JXL_COLOR_PROFILE_TARGET_ORIGINAL;
  JxlColorEncoding encoding{};
  JxlDecoderStatus status{};
  if constexpr (requires { JxlDecoderGetColorAsEncodedProfile(decoder, target, &encoding); }) {
    status = JxlDecoderGetColorAsEncodedProfile(decoder, target, &encoding);
  } else {
    status = JxlDecoderGetColorAsEncodedProfile(decoder, nullptr, target, &encoding);
  }
  return status == JXL_DEC_SUCCESS ? std::optional(encoding) : std::nullopt;
}

template <class Decoder>
std::string jxlProfile(Decoder* decoder, JxlColorProfileTarget target) {
  std::size_t size = 0;
  std::vector<std::uint8_t> bytes;
  if constexpr (requires { JxlDecoderGetICCProfileSize(decoder, target, &size); }) {
    JxlDecoderGetICCProfileSize(decoder, target, &size);
    bytes.resize(size);
    JxlDecoderGetColorAsICCProfile(decoder, target, bytes.data(), size);
  } else {
    JxlDecoderGetICCProfileSize(decoder, nullptr, target, &size);
    bytes.resize(size);
    JxlDecoderGetColorAsICCProfile(decoder, nullptr, target, bytes.data(), size);
  }
  return {bytes.begin(), bytes.end()};
}

JxlDecoderPtr jxlDecoderOf(std::string_view file, int events) {
  JxlDecoderPtr decoder = JxlDecoderMake(nullptr);
  JxlDecoderSubscribeEvents(decoder.get(), events);
  JxlDecoderSetInput(decoder.get(), reinterpret_cast<const std::uint8_t*>(file.data()),
                     file.size());
  return decoder;
}

class JpegXlSource final : public DecodedSource {
 public:
  explicit JpegXlSource(std::unique_ptr<ByteSource> bytes) {
    const WholeFile file(*bytes);
    const JxlDecoderPtr owner = jxlDecoderOf(
        file.bytes(), JXL_DEC_BASIC_INFO | JXL_DEC_COLOR_ENCODING | JXL_DEC_FULL_IMAGE);
    JxlDecoder* decoder = owner.get();
    for (JxlDecoderStatus status;
         (status = JxlDecoderProcessInput(decoder)) != JXL_DEC_FULL_IMAGE;) {
      switch (status) {
        case JXL_DEC_BASIC_INFO: readLayout(decoder); break;
        case JXL_DEC_COLOR_ENCODING: readColour(decoder); break;
        case JXL_DEC_NEED_IMAGE_OUT_BUFFER: offerPixels(decoder); break;
        case JXL_DEC_NEED_MORE_INPUT: throwCutShort();
        default: throwDamaged("libjxl cannot decode this JPEG XL");
      }
    }
    if (!floats_.empty()) storeInOriginalColours();
    if (file.bytes().starts_with('\0')) readBoxes(file.bytes());
  }

 private:
  void readLayout(const JxlDecoder* decoder) {
    JxlBasicInfo info{};
    JxlDecoderGetBasicInfo(decoder, &info);
    header_.colour = info.num_color_channels == 3;
    header_.alpha = info.alpha_bits > 0;
    premultiplied_ = header_.alpha && info.alpha_premultiplied != 0;
    header_.shape = {info.xsize, info.ysize, 1, header_.colour ? 3 : 1};
    header_.type = info.exponent_bits_per_sample > 0 ? SampleType::float32
                   : info.bits_per_sample > 8        ? SampleType::uint16
                                                     : SampleType::uint8;
    if (header_.type == SampleType::uint16) header_.metadata.whiteLevel = 65535;
    header_.metadata.lossy = info.uses_original_profile == 0;
    if (info.have_animation != 0)
      header_.warnings.emplace_back("The file is an animation; its first frame was read.");
    if (info.num_extra_channels > (header_.alpha ? 1 : 0))
      header_.warnings.emplace_back("Extra channels beside the colour were left out.");
    checkRoom(16);
  }

  void readColour(JxlDecoder* decoder) {
    const std::optional<JxlColorEncoding> coded = jxlEncoding(decoder);
    if (!coded && header_.metadata.lossy) {
      // libjxl cannot give lossy pixels in an ICC profile's colours, and would choose linear sRGB.
      // So they are taken as floats in a wide gamut, and converted afterwards.
      originalProfile_ = jxlProfile(decoder, JXL_COLOR_PROFILE_TARGET_ORIGINAL);
      JxlColorEncoding wide{};
      wide.color_space = header_.colour ? JXL_COLOR_SPACE_RGB : JXL_COLOR_SPACE_GRAY;
      wide.white_point = JXL_WHITE_POINT_D65;
      wide.primaries = JXL_PRIMARIES_2100;
      wide.transfer_function = JXL_TRANSFER_FUNCTION_SRGB;
      wide.rendering_intent = JXL_RENDERING_INTENT_RELATIVE;
      JxlDecoderSetPreferredColorProfile(decoder, &wide);
    }
    header_.metadata.colourProfile = jxlProfile(decoder, JXL_COLOR_PROFILE_TARGET_DATA);
    if (coded && (coded->transfer_function == JXL_TRANSFER_FUNCTION_PQ ||
                  coded->transfer_function == JXL_TRANSFER_FUNCTION_HLG)) {
      describeCodedColour(
          header_,
          {coded->white_point_xy[0], coded->white_point_xy[1], coded->primaries_red_xy[0],
           coded->primaries_red_xy[1], coded->primaries_green_xy[0], coded->primaries_green_xy[1],
           coded->primaries_blue_xy[0], coded->primaries_blue_xy[1]},
          static_cast<Transfer>(coded->transfer_function));
    }
  }

  void offerPixels(JxlDecoder* decoder) {
    const SampleType decoded = originalProfile_.empty() ? header_.type : SampleType::float32;
    const JxlDataType type = decoded == SampleType::uint8    ? JXL_TYPE_UINT8
                             : decoded == SampleType::uint16 ? JXL_TYPE_UINT16
                                                             : JXL_TYPE_FLOAT;
    const JxlPixelFormat layout{static_cast<std::uint32_t>(header_.planes()), type,
                                JXL_NATIVE_ENDIAN, 0};
    pixels_.resize(rowBytes() * header_.shape.height);
    floats_.resize(originalProfile_.empty() ? 0 : samples());
    void* const target = floats_.empty() ? static_cast<void*>(pixels_.data()) : floats_.data();
    if (JxlDecoderSetImageOutBuffer(decoder, &layout, target, samples() * sampleBytes(decoded)) !=
        JXL_DEC_SUCCESS) {
      throwDamaged("its pixels do not match its header");
    }
  }

  void storeInOriginalColours() {
    std::vector<float> values = std::move(floats_);
    std::string& profile = header_.metadata.colourProfile;
    if (convertColours(values, static_cast<int>(header_.planes()), profile, originalProfile_))
      profile = originalProfile_;
    const std::optional<Range> range = integerRange(header_.type);
    withSampleType(header_.type, [&]<class Sample>(Sample) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        const auto sample = static_cast<Sample>(
            range ? std::rint(range->high * std::fmin(std::fmax(values[i], 0), 1)) : values[i]);
        std::memcpy(&pixels_[i * sizeof sample], &sample, sizeof sample);
      }
    });
  }

  void readBoxes(std::string_view file) {
    constexpr std::size_t longestBox = 1 << 22;
    const JxlDecoderPtr owner = jxlDecoderOf(file, JXL_DEC_BOX);
    JxlDecoder* decoder = owner.get();
    JxlDecoderCloseInput(decoder);
    JxlDecoderSetDecompressBoxes(decoder, JXL_TRUE);
    std::string content(longestBox, '\0');
    JxlDecoderStatus status = JxlDecoderProcessInput(decoder);
    while (status == JXL_DEC_BOX) {
      JxlBoxType letters{};
      JxlDecoderGetBoxType(decoder, letters, JXL_TRUE);
      const std::string_view type(letters, sizeof letters);
      if (type == "Exif" || type == "xml ")
        JxlDecoderSetBoxBuffer(decoder, reinterpret_cast<std::uint8_t*>(content.data()),
                               longestBox);
      status = JxlDecoderProcessInput(decoder);
      const std::size_t unused = JxlDecoderReleaseBoxBuffer(decoder);
      readBox(type, std::string_view(content).substr(0, longestBox - unused));
    }
    if (status == JXL_DEC_BOX_NEED_MORE_OUTPUT)
      header_.metadata.uncarried.emplace_back("its metadata beyond 4 MiB");
    if (adobeRgb_ && fromJpeg_ && !ToSrgb::forScreen(header_.metadata.colourProfile))
      header_.metadata.colourProfile = adobeRgbProfile();
  }

  void readBox(std::string_view type, std::string_view content) {
    Metadata& metadata = header_.metadata;
    if (type == "Exif" && content.size() >= 4) {
      // It starts with how far on its TIFF header is.
      const std::size_t start = 4 + unsignedAt(content.data(), 4, std::endian::big);
      adobeRgb_ = readExifBlock(content.substr(std::min(start, content.size())), metadata);
    }
    if (type == "xml ") readCopiedXmpPacket(content, metadata);
    if (type == "jhgm") metadata.uncarried.emplace_back("an HDR gain map");
    // The file keeps a JPEG's coefficients, and so its errors.
    if (type == "jbrd") metadata.lossy = fromJpeg_ = true;
  }

  std::string originalProfile_;  // Where libjxl cannot give the pixels in it.
  std::vector<float> floats_;    // The pixels then, until they are converted.
  bool fromJpeg_ = false;
  bool adobeRgb_ = false;
};

#endif

}  // namespace

Format jpegXlFormat() {
  Format format{
      .name = "JPEG XL", .extensions = {".jxl"}, .recognises = [](std::string_view start) {
        return start.starts_with("\xff\x0a") || start.find("JXL \r\n") == 4;
      }};
#if PROXLENS_HAS_JXL
  format.open = openAs<JpegXlSource>;
#else
  format.missingLibrary = "libjxl";
#endif
  return format;
}

}  // namespace proxlens
