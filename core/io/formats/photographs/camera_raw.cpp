// Camera raw through LibRaw. The values are the sensor's own, less its black level and with the
// colours interpolated, so that blur and clipping are as they happened.
#include <fmt/format.h>

#include <cmath>
#include <cstring>
#include <numeric>

#include "core/base/error.h"
#include "core/image/developer.h"
#include "core/io/embedded/exif.h"
#include "core/io/formats/photographs/decoded_source.h"
#include "core/io/formats/photographs/dng_crop.h"
#include "core/io/formats/photographs/raw_signature.h"
#include "core/io/formats/whole_file.h"

#if PROXLENS_HAS_RAW
#include <libraw.h>
#endif

namespace proxlens {
namespace {

#if PROXLENS_HAS_RAW

[[noreturn]] void refuseRaw(std::string_view cause) {
  throw InputError(
      fmt::format("it is a camera's raw file that is truncated, damaged or of a kind that LibRaw "
                  "{} does not know ({}). "
                  "Convert it to DNG, or develop it to a 16-bit TIFF.",
                  LibRaw::version(), cause));
}

void checkRaw(int status) {
  if (status == LIBRAW_UNSUFFICIENT_MEMORY) throw std::bad_alloc();
  if (status != LIBRAW_SUCCESS) refuseRaw(libraw_strerror(status));
}

// Many sensors clip below the level that their format allows. That shows as a heap of values just
// under the greatest. Returns where it starts, or 0 where there is none.
int clippingPlateau(const libraw_data_t& raw) {
  if (raw.rawdata.raw_image == nullptr) return 0;
  const libraw_image_sizes_t& sizes = raw.sizes;
  std::vector<Index> counts(1 << 16);
  for (Index y = sizes.top_margin;
       y < std::min<Index>(sizes.top_margin + sizes.height, sizes.raw_height); ++y) {
    const ushort* row = raw.rawdata.raw_image + y * sizes.raw_pitch / 2;
    for (Index x = sizes.left_margin;
         x < std::min<Index>(sizes.left_margin + sizes.width, sizes.raw_width); ++x)
      ++counts[row[x]];
  }
  // A few hot pixels may lie above it.
  constexpr Index fewest = 32;
  int top = 65535;
  for (Index above = 0; top > 0 && (above += counts[top]) < fewest;) --top;
  const int width = std::max(top / 200, 2);
  if (top < 0.7 * raw.color.maximum || top < 8 * width) return 0;
  const auto within = [&](int last) {
    return std::accumulate(&counts[last - width + 1], &counts[last] + 1, Index{0});
  };
  const bool heap = within(top) >= fewest &&
                    within(top) > 4 * (within(top - 2 * width) + within(top - 3 * width));
  if (!heap) return 0;
  int start = top;
  while (start > top - width && counts[start - 1] * width > 4 * within(top - 2 * width) + width)
    --start;
  return start < static_cast<int>(raw.color.maximum) ? start : 0;
}

// Where a rectangle of the sensor lies in the picture that LibRaw has made, which it has stretched
// to square pixels and turned upright. `sizes` are those from before it did so.
Region inRawPicture(const Region& crop, const libraw_image_sizes_t& sizes, Shape picture) {
  const bool transposed = (sizes.flip & 4) != 0;
  if (transposed) std::swap(picture.width, picture.height);
  const auto along = [](Index first, Index length, Index visible, Index made, bool mirrored) {
    const Index begin = std::clamp<Index>(first, 0, visible) * made / visible;
    const Index end = std::clamp<Index>(first + length, 0, visible) * made / visible;
    return std::pair{mirrored ? made - end : begin, end - begin};
  };
  const auto [x, width] = along(crop.x - sizes.left_margin, crop.width, sizes.width, picture.width,
                                (sizes.flip & 1) != 0);
  const auto [y, height] = along(crop.y - sizes.top_margin, crop.height, sizes.height,
                                 picture.height, (sizes.flip & 2) != 0);
  return transposed ? Region{y, x, 0, height, width} : Region{x, y, 0, width, height};
}

// LibRaw believes a damaged count of entries, and would read on past the end for many minutes.
class RawStream final : public LibRaw_buffer_datastream {
 public:
  explicit RawStream(std::string_view bytes)
      : LibRaw_buffer_datastream(const_cast<char*>(bytes.data()), bytes.size()) {}

  int read(void* target, std::size_t size, std::size_t count) override {
    const int taken = LibRaw_buffer_datastream::read(target, size, count);
    if (taken == 0 && count > 0 && ++emptyReads_ > 1'000'000) throw LIBRAW_EXCEPTION_IO_EOF;
    return taken;
  }

 private:
  int emptyReads_ = 0;
};

class RawSource final : public DecodedSource {
 public:
  explicit RawSource(std::unique_ptr<ByteSource> bytes) {
    checkSensorData(*bytes);
    const WholeFile file(*bytes);
    RawStream stream(file.bytes());
    const auto raw = std::make_unique<LibRaw>();
    bool damaged = false;
    raw->set_dataerror_handler(
        [](void* flag, const char*, auto) { *static_cast<bool*>(flag) = true; }, &damaged);
    checkRaw(raw->open_datastream(&stream));
    libraw_data_t& data = raw->imgdata;
    if (data.idata.colors != 1 && data.idata.colors != 3) refuseRaw("a sensor of four colours");
    header_.colour = data.idata.colors == 3;
    header_.shape = {data.sizes.width, data.sizes.height, 1, data.idata.colors};
    header_.type = SampleType::uint16;
    checkRoom(6);
    checkRaw(raw->unpack());
    if (damaged) refuseRaw("its pixels end early or make no sense");

    // Colours are interpolated best once they are balanced, with nothing clipped by that.
    libraw_output_params_t& settings = data.params;
    settings.use_camera_wb = 1;
    settings.highlight = 1;
    settings.output_color = 0;
    settings.output_bps = 16;
    settings.gamm[0] = settings.gamm[1] = 1;
    settings.no_auto_bright = 1;
    settings.adjust_maximum_thr = 0;
    if (const int plateau = clippingPlateau(data); plateau > 0) {
      data.rawdata.color.maximum = data.color.maximum = plateau;
    }
    const libraw_image_sizes_t sizes = data.sizes;
    const bool dng = data.idata.dng_version != 0;
    const std::optional<Region> crop =
        dng && raw->is_fuji_rotated() == 0 ? dngDefaultCrop(*bytes) : std::nullopt;
    checkRaw(raw->dcraw_process());
    copyPixels(*raw);
    if (crop) keepOnly(inRawPicture(*crop, sizes, header_.shape));
    // LibRaw gives -999 for a file that states none.
    const double stops = data.color.dng_levels.baseline_exposure;
    describeLook(data.color, dng && std::abs(stops) <= 16 ? std::exp2(stops) : 1);
    // LibRaw often unpacks a camera that is newer than itself. A DNG brings its own matrix.
    if (header_.colour && !dng && header_.metadata.development->matrix == Development().matrix) {
      header_.warnings.push_back(
          fmt::format("LibRaw {} does not know this camera's colours, so they will look pale. "
                      "Convert the file to DNG to put them right.",
                      LibRaw::version()));
    }
    readExifOfFile(file.bytes(), header_.metadata);
  }

 private:
  void copyPixels(LibRaw& raw) {
    int width = 0;
    int height = 0;
    int colours = 0;
    int bits = 0;
    raw.get_mem_image_format(&width, &height, &colours, &bits);
    if (colours != header_.shape.channels || bits != 16) refuseRaw("unexpected colours");
    header_.shape = {width, height, 1, colours};
    checkLimits(header_);
    pixels_.resize(rowBytes() * height);
    checkRaw(raw.copy_mem_image(pixels_.data(), static_cast<int>(rowBytes()), 0));
  }

  void keepOnly(const Region& part) {
    if (part.width <= 0 || part.height <= 0) return;
    const Index wholeRow = rowBytes();
    const Index left = part.x * (wholeRow / header_.shape.width);
    header_.shape = {part.width, part.height, 1, header_.shape.channels};
    for (Index y = 0; y < part.height; ++y)
      std::memmove(&pixels_[y * rowBytes()], &pixels_[(part.y + y) * wholeRow + left], rowBytes());
    pixels_.resize(rowBytes() * part.height);
  }

  // Takes the white balance out of the values again, and puts it in the development. `exposure` is
  // the factor by which the camera means them to be brightened.
  void describeLook(const libraw_colordata_t& colour, double exposure) {
    const Index channels = header_.shape.channels;
    Development development;
    std::array<double, 3> applied{1, 1, 1};
    for (Index i = 0; header_.colour && i < 3; ++i) {
      if (colour.pre_mul[i] > 0) applied[i] = colour.pre_mul[i];
      for (Index j = 0; j < 3; ++j) development.matrix[3 * i + j] = colour.rgb_cam[i][j];
    }
    for (Index i = 0; i < 3; ++i) development.balance[i] = applied[i] / std::ranges::min(applied);

    std::vector<Index> counts(1 << 16);
    for (Index i = 0; i < samples(); ++i) {
      std::uint16_t sample = 0;
      std::memcpy(&sample, &pixels_[2 * i], 2);
      // LibRaw rounds down, which leaves a clipped pixel just short of the top.
      const double value = sample / applied[i % channels];
      sample =
          static_cast<std::uint16_t>(value > 0.999 * sensorWhite ? sensorWhite : std::rint(value));
      std::memcpy(&pixels_[2 * i], &sample, 2);
      if (i % channels == channels / 2) ++counts[sample];
    }
    // Cameras leave about a stop above white. A dim frame gets more, until its brightest hundredth
    // is light, but not so much that night becomes day.
    int bright = 65535;
    for (Index above = 0; bright > 1 && (above += counts[bright]) < header_.shape.voxels() / 100;)
      --bright;
    constexpr double light = 0.7;
    const double level = bright / sensorWhite;
    const double wanted = light * (1 - level) / ((1 - light) * level);
    development.gain = std::max(std::clamp(wanted, 2.5 * exposure, 8 * exposure), 1.0);
    header_.metadata.development = development;
    header_.metadata.whiteLevel = sensorWhite;
  }
};

#endif

}  // namespace

Format cameraRawFormat() {
  Format format{.name = "camera raw",
                .extensions = {".dng", ".cr2", ".cr3", ".crw", ".nef", ".nrw", ".arw",
                               ".sr2", ".raf", ".orf", ".rw2", ".rwl", ".pef", ".srw",
                               ".3fr", ".iiq", ".mrw", ".erf", ".dcr", ".mos"},
                .recognises = startsAsRaw,
                .recognisesWhole = isRawInTiff};
#if PROXLENS_HAS_RAW
  format.open = openAs<RawSource>;
#else
  format.missingLibrary = "LibRaw";
#endif
  return format;
}

}  // namespace proxlens
