// JPEG XL through libjxl, which also turns the picture upright.
#include "core/base/error.h"
#include "core/io/embedded/exif.h"
#include "core/io/formats/photographs/decoded_source.h"
#include "core/io/formats/whole_file.h"

#if PROXLENS_HAS_JXL
#include <jxl/decode_cxx.h>
#endif

namespace proxlens {
namespace {

#if PROXLENS_HAS_JXL

// Before version 0.9, libjxl took a pixel format here as well.
template <class Decoder>
std::string jxlProfile(Decoder* decoder) {
  constexpr JxlColorProfileTarget target = JXL_COLOR_PROFILE_TARGET_DATA;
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

class JpegXlSource final : public DecodedSource {
 public:
  explicit JpegXlSource(std::unique_ptr<ByteSource> bytes) {
    const WholeFile file(*bytes);
    const JxlDecoderPtr owner = JxlDecoderMake(nullptr);
    JxlDecoder* decoder = owner.get();
    JxlDecoderSubscribeEvents(decoder,
                              JXL_DEC_BASIC_INFO | JXL_DEC_COLOR_ENCODING | JXL_DEC_FULL_IMAGE);
    JxlDecoderSetInput(decoder, reinterpret_cast<const std::uint8_t*>(file.bytes().data()),
                       file.bytes().size());
    for (JxlDecoderStatus status;
         (status = JxlDecoderProcessInput(decoder)) != JXL_DEC_FULL_IMAGE;) {
      switch (status) {
        case JXL_DEC_BASIC_INFO: readLayout(decoder); break;
        case JXL_DEC_COLOR_ENCODING: header_.metadata.colourProfile = jxlProfile(decoder); break;
        case JXL_DEC_NEED_IMAGE_OUT_BUFFER: offerPixels(decoder); break;
        case JXL_DEC_NEED_MORE_INPUT: throwCutShort();
        default: throwDamaged("libjxl cannot decode this JPEG XL");
      }
    }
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
    checkRoom(12);
  }

  void offerPixels(JxlDecoder* decoder) {
    const JxlDataType type = header_.type == SampleType::uint8    ? JXL_TYPE_UINT8
                             : header_.type == SampleType::uint16 ? JXL_TYPE_UINT16
                                                                  : JXL_TYPE_FLOAT;
    const JxlPixelFormat layout{static_cast<std::uint32_t>(header_.planes()), type,
                                JXL_NATIVE_ENDIAN, 0};
    pixels_.resize(rowBytes() * header_.shape.height);
    if (JxlDecoderSetImageOutBuffer(decoder, &layout, pixels_.data(), pixels_.size()) !=
        JXL_DEC_SUCCESS) {
      throwDamaged("its pixels do not match its header");
    }
  }

  // Each box has its length and its type. A packed one has the type of its content next.
  void readBoxes(std::string_view rest) {
    while (rest.size() >= 12) {
      const std::size_t length = unsignedAt(rest.data(), 4, std::endian::big);
      const std::string_view box = rest.substr(0, length == 0 ? rest.size() : length);
      if (box.size() < 12) return;
      if (box.substr(4, 4) == "Exif") {
        readExifBlock(box.substr(std::min<std::size_t>(
                          12 + unsignedAt(box.data() + 8, 4, std::endian::big), box.size())),
                      header_.metadata);
      }
      if (box.substr(4, 8) == "brobExif")
        header_.metadata.uncarried.emplace_back("its compressed EXIF");
      if (box.substr(4, 4) == "jhgm") header_.metadata.uncarried.emplace_back("an HDR gain map");
      rest.remove_prefix(box.size());
    }
  }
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
