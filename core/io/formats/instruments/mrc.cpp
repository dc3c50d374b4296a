// MRC2014, and DeltaVision's older variant of it. Both have a header of 1024 bytes, an extended
// header, and then the sections.
#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/io/formats/byte_fields.h"
#include "core/io/formats/raw_layout.h"

namespace proxlens {
namespace {

constexpr Index mrcHeaderBytes = 1024;

bool isDeltaVision(std::string_view start) {
  return start.size() >= 98 &&
         (start.substr(96, 2) == "\xa0\xc0" || start.substr(96, 2) == "\xc0\xa0");
}

bool isMrc(std::string_view start) {
  return start.size() >= 212 && start.substr(208, 3) == "MAP" &&
         start.substr(0, 16).find('\0') != std::string_view::npos;
}

class MrcSource final : public ImageSource {
 public:
  explicit MrcSource(std::unique_ptr<ByteSource> bytes) : bytes_(std::move(bytes)) {
    const bool deltaVision = isDeltaVision(bytes_->text(0, mrcHeaderBytes));
    // Many programs leave the stamp of the byte order out, but small numbers show it.
    const ByteFields little(*bytes_);
    const bool big =
        deltaVision ? little.u8(96) == 0xc0
                    : little.u32(12) > 0xffff || little.u32(64) > 0xffff || little.u8(212) == 0x11;
    const ByteFields fields(*bytes_, big ? std::endian::big : std::endian::little);
    layout_.coding = codingOfMode(fields, deltaVision);
    layout_.coding.order = big ? std::endian::big : std::endian::little;
    header_.shape = {fields.i32(0), fields.i32(4), fields.i32(8)};
    checkLimits(header_);
    layout_.offset = mrcHeaderBytes + fields.u32(92);
    checkLength(header_, layout_.offset + header_.shape.voxels() * (layout_.coding.bits / 8.0),
                bytes_->size());
    if (!deltaVision && isUnsignedAfterAll(fields))
      layout_.coding.kind = SampleCoding::Kind::unsignedInteger;
    header_.type = layout_.coding.type();
    layout_.y = header_.shape.width;
    layout_.z = layout_.y * header_.shape.height;
    deltaVision ? readDeltaVision(fields) : readMap(fields);
    checkLimits(header_);
  }

  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override {
    readRaw(*bytes_, layout_, region, timePoint, planes);
  }

 private:
  static SampleCoding codingOfMode(const ByteFields& fields, bool deltaVision) {
    using enum SampleType;
    switch (const Index mode = fields.i32(12)) {
      case 0: return codingOf(deltaVision ? uint8 : int8);
      case 1:
      case 5: return codingOf(int16);
      case 2: return codingOf(float32);
      case 3:
      case 4: throwComplex();
      case 6: return codingOf(uint16);
      case 7: return codingOf(int32);
      case 12: return {SampleCoding::Kind::floating, 16};
      default:
        throw InputError(
            fmt::format("its pixels are of mode {}, which is not read. Export it as TIFF.", mode));
    }
  }

  // Modes 0 and 1 are signed by the standard of 2014, but many programs put unsigned values there.
  bool isUnsignedAfterAll(const ByteFields& fields) {
    constexpr Index imodStamp = 1146047817;
    const Index mode = fields.i32(12);
    if (mode == 0 && fields.u32(152) == imodStamp) return (fields.u32(156) & 1) == 0;
    const double least = fields.f32(76);
    const double greatest = fields.f32(80);
    if ((mode != 0 && mode != 1) || (least < 0 && least <= greatest)) return false;
    const double half = mode == 0 ? 128 : 32768;
    if (least <= greatest && greatest >= half && greatest < 2 * half) return true;
    const bool standard = fields.i32(108) / 10 == 2014;
    return mode == 0 && !standard && bytesLookUnsigned();
  }

  // For a header that says nothing. Read with the wrong sign, neighbours lie half the range apart
  // wherever the picture crosses the middle of it.
  bool bytesLookUnsigned() {
    constexpr Index runs = 16;
    const Index count = header_.shape.voxels();
    Index balance = 0;
    bool matters = false;
    for (Index run = 0; run < runs; ++run) {
      const Index first = count * run / runs;
      const std::string bytes =
          bytes_->text(layout_.offset + first, std::min<Index>(count - first, 1 << 16));
      matters = matters || std::ranges::any_of(bytes, [](char byte) { return (byte & 0x80) != 0; });
      for (std::size_t i = 1; i < bytes.size(); ++i) {
        const int step =
            static_cast<std::uint8_t>(bytes[i]) - static_cast<std::uint8_t>(bytes[i - 1]);
        if (((bytes[i] ^ bytes[i - 1]) & 0x80) != 0) balance += std::abs(step) < 128 ? 1 : -1;
      }
    }
    if (matters) {
      header_.warnings.push_back(
          fmt::format("The header does not say whether its bytes have a sign. They were read as "
                      "{}, which makes the smoother picture.",
                      balance >= 0 ? "0 to 255" : "-128 to 127"));
    }
    return balance >= 0;
  }

  static double measured(double nanometres) {
    return roundedToDigits(plausibleMeasure(nanometres), 6);
  }

  void readMap(const ByteFields& fields) {
    // The cell's sides are in angstroms, along the axes that columns, rows and sections follow.
    const auto spacing = [&](Index stored) {
      const Index named = fields.i32(64 + 4 * stored) - 1;
      const Index axis = named >= 0 && named < 3 ? named : stored;
      const Index steps = fields.i32(28 + 4 * axis);
      return steps > 0 ? measured(0.1 * fields.f32(40 + 4 * axis) / steps) : 0;
    };
    header_.metadata.spacingX = spacing(0);
    header_.metadata.spacingY = spacing(1);
    // Space group 0 is a stack of pictures, and those from 401 are stacks of volumes.
    const Index group = fields.i32(88);
    const Index sections = header_.shape.depth;
    const Index slices = fields.i32(36);
    const bool pictures = group == 0 && slices <= 1;
    const bool volumes = group >= 401 && group <= 630 && slices > 0 && sections % slices == 0;
    header_.shape.depth = pictures ? 1 : volumes ? slices : sections;
    header_.timePoints = sections / header_.shape.depth;
    layout_.time = layout_.z * header_.shape.depth;
    if (header_.shape.depth > 1) header_.metadata.spacingZ = spacing(2);
  }

  void readDeltaVision(const ByteFields& fields) {
    const Index channels = std::max<Index>(fields.i16(196), 1);
    const Index times = std::max<Index>(fields.i16(180), 1);
    const Index sequence = fields.i16(182);
    if (header_.shape.depth % (channels * times) != 0 || sequence < 0 || sequence > 2) {
      throwDamaged("its sections do not make whole channels and time points");
    }
    header_.shape.depth /= channels * times;
    header_.shape.channels = channels;
    header_.timePoints = times;
    constexpr std::string_view orders[] = {"ZTC", "CZT", "ZCT"};  // The fastest first.
    Index stride = layout_.z;
    for (const char axis : orders[sequence]) {
      (axis == 'Z' ? layout_.z : axis == 'T' ? layout_.time : layout_.plane) = stride;
      stride *= axis == 'Z' ? header_.shape.depth : axis == 'T' ? times : channels;
    }
    Metadata& metadata = header_.metadata;
    metadata.spacingX = measured(micrometre * fields.f32(40));
    metadata.spacingY = measured(micrometre * fields.f32(44));
    if (header_.shape.depth > 1) metadata.spacingZ = measured(micrometre * fields.f32(48));
    constexpr Index mostWavelengths = 5;
    for (Index i = 0; channels <= mostWavelengths && i < channels; ++i)
      metadata.optics.wavelengths.push_back(fields.u16(198 + 2 * i));
    if (std::ranges::count(metadata.optics.wavelengths, 0) > 0) metadata.optics.wavelengths.clear();
  }

  std::unique_ptr<ByteSource> bytes_;
  RawLayout layout_;
};

}  // namespace

Format deltaVisionFormat() {
  return {.name = "DeltaVision",
          .extensions = {".dv", ".r3d"},
          .recognises = isDeltaVision,
          .open = openAs<MrcSource>};
}

Format mrcFormat() {
  return {.name = "MRC",
          .extensions = {".mrc", ".mrcs", ".map", ".rec"},
          .recognises = isMrc,
          .open = openAs<MrcSource>};
}

}  // namespace proxlens
