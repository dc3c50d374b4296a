// Finds the stack among a TIFF file's pages, and turns their samples into grey or colour.
#include <fmt/core.h>

#include <cmath>
#include <set>

#include "core/base/error.h"
#include "core/base/rounding.h"
#include "core/io/formats/stack_description.h"
#include "core/io/formats/tiff_page.h"
#include "core/io/formats/xmp.h"

namespace proxlens {
namespace {

using Planes = std::span<double* const>;

class TiffSource final : public ImageSource {
 public:
  explicit TiffSource(std::unique_ptr<ByteSource> bytes)
      : bytes_(std::move(bytes)), file_(*bytes_) {
    findPages();
    // OME-XML often comes last. Without it, channels and time points would pass for slices.
    if (file_.descriptionIsCut()) throwCutShort();
    turnTo(0);
    interpretSamples();
    arrangeStack();
    readMetadata();
    checkLimits(header_);
    orientation_ = std::clamp<int>(file_.field<std::uint16_t>(TIFFTAG_ORIENTATION), 1, 8);
    orient(header_, orientation_);
  }

  void readPlanes(const Region& region, Index timePoint, Planes planes) override {
    const Index count = std::ssize(planes) / stack_.channels;
    Region slice = region;
    slice.depth = 1;
    for (; slice.z < region.z + region.depth; ++slice.z) {
      for (Index channel = 0; channel < stack_.channels; ++channel) {
        std::vector<double*> targets;
        for (double* plane : planes.subspan(channel * count, count)) {
          targets.push_back(plane ? plane + (slice.z - region.z) * slice.width * slice.height
                                  : plane);
        }
        if (std::ranges::count(targets, nullptr) == count) continue;
        readSlice(stack_.planeAt(slice.z, channel, timePoint), slice, targets);
      }
    }
  }

 private:
  // Keeps the pages that are like the first; thumbnails and other sizes are not of the stack.
  void findPages() {
    Index others = 0;
    Index absentTiles = 0;
    if (const std::uint8_t* version = nullptr; TIFFGetField(file_, TIFFTAG_DNGVERSION, &version)) {
      refuseCameraRaw();
    }
    for (;; file_.check(TIFFReadDirectory(file_) == 1)) {
      const TiffPage page = describePage(file_);
      const auto kind = file_.field<std::uint32_t>(TIFFTAG_SUBFILETYPE);
      const bool last = TIFFLastDirectory(file_) != 0;
      if ((kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0 || (last && pages_.empty())) {
        if (pages_.empty()) page_ = page;
        if (page == page_) {
          absentTiles += checkPage(file_, page, bytes_->size());
          pages_.push_back(TIFFCurrentDirOffset(file_));
        } else {
          ++others;
        }
        if (pages_.size() == 1 && (kind & FILETYPE_REDUCEDIMAGE) != 0) {
          header_.warnings.emplace_back("The file marks this picture as a reduced preview.");
        }
      }
      if (last) break;
    }
    if (absentTiles > 0) {
      header_.warnings.push_back(
          fmt::format("Tiles that the file leaves out were read as 0: {} of them.", absentTiles));
    }
    if (others == 0) return;
    header_.warnings.push_back(fmt::format(
        "Pages of another size or type than the first were left out: {} of them.", others));
  }

  [[noreturn]] static void refuseCameraRaw() {
    throw InputError("it is a camera's raw file. Develop it to a 16-bit TIFF first.");
  }

  // Reading the directory again also resets the decoder, which cannot go back within a strip.
  void turnTo(Index page) {
    file_.check(TIFFSetSubDirectory(file_, pages_[page]) == 1 && describePage(file_) == page_);
  }

  void interpretSamples() {
    const SampleCoding coding = page_.coding();
    const bool whole = coding.kind == SampleCoding::Kind::unsignedInteger;
    if (page_.photometric == PHOTOMETRIC_CFA) refuseCameraRaw();
    std::uint16_t extras = 0;
    const std::uint16_t* kinds = nullptr;
    TIFFGetField(file_, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    const int lastKind = extras > 0 && !page_.converted ? kinds[extras - 1] : 0;
    const Index solid = page_.samples - (lastKind != EXTRASAMPLE_UNSPECIFIED ? 1 : 0);
    inks_ = page_.photometric == PHOTOMETRIC_SEPARATED && solid == 4 && whole;
    if (page_.photometric == PHOTOMETRIC_PALETTE && solid == 1 && whole) readPalette();
    header_.colour =
        inks_ || !palette_.empty() || (page_.photometric == PHOTOMETRIC_RGB && solid == 3);
    header_.alpha = solid < page_.samples && (header_.colour || solid == 1);
    header_.shape = {page_.width, page_.height, 1,
                     header_.colour  ? 3
                     : header_.alpha ? 1
                                     : page_.samples};
    header_.type = palette_.empty() ? coding.type() : SampleType::uint8;
    white_ = whole ? std::ldexp(1, page_.bits) - 1 : 0;
    if (inks_) header_.warnings.emplace_back(inksWarning);
    if (header_.alpha && lastKind == EXTRASAMPLE_ASSOCALPHA) {
      header_.warnings.emplace_back("The values are premultiplied by alpha, and were read so.");
    }
  }

  void readPalette() {
    const std::uint16_t* colours[3] = {};
    file_.check(page_.bits <= 16 &&
                TIFFGetField(file_, TIFFTAG_COLORMAP, colours, colours + 1, colours + 2) == 1);
    for (int entry = 0; entry < 1 << page_.bits; ++entry) {
      for (const std::uint16_t* colour : colours) palette_.push_back(colour[entry]);
    }
    // Entries have 16 bits, though some programs fill in only 8.
    if (std::ranges::max(palette_) < 256) return;
    for (int& level : palette_) level >>= 8;
  }

  void arrangeStack() {
    const char* text = file_.field<const char*>(TIFFTAG_IMAGEDESCRIPTION, "");
    const auto described = parseStackDescription(text, page_.samples);
    stack_ = described.value_or(StackDescription{});
    // ImageJ stores a grey picture's look-up table as a palette; the values are the measurement.
    if (described && !palette_.empty() && !header_.alpha) {
      palette_.clear();
      header_.colour = false;
      header_.shape.channels = 1;
      header_.type = page_.coding().type();
    }
    if (!described || !descriptionFits()) {
      if (described) {
        header_.warnings.emplace_back(
            "The file's description does not fit its pages, which were read as one plain stack.");
      }
      stack_.depth = std::ssize(pages_);
      stack_.channels = stack_.timePoints = 1;
      stack_.order = "Z";
      stack_.pageOfPlane.clear();
    } else if (stack_.planes() < std::ssize(pages_)) {
      header_.warnings.push_back(
          fmt::format("The file holds several series; the first was read ({} of {} pages).",
                      stack_.planes(), pages_.size()));
    }
    header_.shape.depth = stack_.depth;
    header_.timePoints = stack_.timePoints;
    if (stack_.channels == 1) return;
    header_.shape.channels = header_.planes() * stack_.channels;
    header_.colour = header_.alpha = false;
  }

  bool descriptionFits() const {
    const Index pages = std::ssize(pages_);
    if (stack_.planes() > pages) {
      const auto start = static_cast<Index>(TIFFGetStrileOffset(file_, 0));
      // A file with room for only one page is a single slice that kept its stack's description.
      const Index spare = bytes_->size() - start - page_.bytes();
      if (!stack_.contiguous || pages > 1 || spare < page_.bytes()) return false;
      checkLength(header_, start + static_cast<double>(page_.bytes()) * stack_.planes(),
                  bytes_->size());
      return true;
    }
    // ImageJ has one series only, so pages beyond its count mean that the count is wrong.
    if (stack_.contiguous && stack_.planes() < pages) return false;
    const std::set<Index> used(stack_.pageOfPlane.begin(), stack_.pageOfPlane.end());
    return used.empty() ||
           (std::ssize(used) == stack_.planes() && *used.begin() >= 0 && *used.rbegin() < pages);
  }

  void readMetadata() {
    Metadata& metadata = header_.metadata;
    const auto unit = file_.field<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT);
    const double nanometres = stack_.resolutionUnit > 0    ? stack_.resolutionUnit
                              : unit == RESUNIT_CENTIMETER ? centimetre
                              : unit == RESUNIT_INCH       ? inch
                                                           : 0;
    const auto spacing = [&](double described, std::uint32_t tag) {
      float density = 0;
      TIFFGetField(file_, tag, &density);
      // libtiff hands the ratio over as a float, whose last digits are noise.
      const double found = spacingFromDensity(density, nanometres);
      return described > 0 ? described : roundedToDigits(found, 6);
    };
    metadata.spacingX = spacing(stack_.spacingX, TIFFTAG_XRESOLUTION);
    metadata.spacingY = spacing(stack_.spacingY, TIFFTAG_YRESOLUTION);
    metadata.spacingZ = stack_.spacingZ;
    metadata.optics = stack_.optics;
    if (std::ssize(stack_.channelNames) == header_.shape.channels) {
      metadata.channelNames = stack_.channelNames;
    }
    const auto compression = file_.field<std::uint16_t>(TIFFTAG_COMPRESSION);
    metadata.lossy = compression == COMPRESSION_JPEG || compression == COMPRESSION_OJPEG;
    metadata.colourProfile = file_.bytesField(TIFFTAG_ICCPROFILE);
    readXmpPacket(file_.bytesField(TIFFTAG_XMLPACKET), metadata);
  }

  void readSlice(Index plane, const Region& slice, Planes targets) {
    const bool paged = stack_.planes() <= std::ssize(pages_);
    turnTo(!paged ? 0 : stack_.pageOfPlane.empty() ? plane : stack_.pageOfPlane[plane]);
    const Index count = slice.width * slice.height;
    // Inks and palette entries are read aside, and mixed into the three colours.
    const Index mixed = inks_ ? 4 : palette_.empty() ? 0 : 1;
    std::vector<double> aside(mixed * count);
    std::vector<double*> samples(targets.begin() + (mixed > 0 ? 3 : 0), targets.end());
    for (Index i = 0; i < mixed; ++i) samples.insert(samples.begin() + i, &aside[i * count]);
    readPage(file_, *bytes_, page_, header_.shape, orientation_, slice, samples,
             paged ? 0 : plane * page_.bytes());

    for (Index channel = 0; channel < std::ssize(targets); ++channel) {
      if (targets[channel] == nullptr) continue;
      const std::span<double> values(targets[channel], count);
      if (channel < 3 && !palette_.empty()) {
        for (Index i = 0; i < count; ++i) {
          values[i] = palette_[3 * static_cast<Index>(aside[i]) + channel];
        }
        continue;
      }
      for (Index i = 0; inks_ && channel < 3 && i < count; ++i) {
        values[i] = std::round((white_ - samples[channel][i]) * (1 - samples[3][i] / white_));
      }
      if (white_ > 0 && page_.photometric == PHOTOMETRIC_MINISWHITE && channel == 0) {
        for (double& value : values) value = white_ - value;
      }
      if (white_ > 0 && page_.bits < 8) {
        for (double& value : values) value = std::round(value * 255 / white_);
      }
    }
  }

  std::unique_ptr<ByteSource> bytes_;
  TiffFile file_;
  TiffPage page_;
  std::vector<std::uint64_t> pages_;  // Where their directories are.
  StackDescription stack_;
  std::vector<int> palette_;  // Red, green and blue of each entry.
  bool inks_ = false;
  double white_ = 0;  // The greatest unsigned sample; 0 for other kinds.
  int orientation_ = 1;
};

}  // namespace

std::unique_ptr<ImageSource> openTiff(std::unique_ptr<ByteSource> bytes) {
  return openAs<TiffSource>(std::move(bytes));
}

}  // namespace proxlens
