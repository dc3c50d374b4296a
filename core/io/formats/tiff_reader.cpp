// Finds the stack among the pages of a TIFF file, or of a set of them.
#include <fmt/format.h>

#include <cmath>
#include <set>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/rounding.h"
#include "core/io/embedded/exif.h"
#include "core/io/formats/stacks/stack_readers.h"
#include "core/io/formats/tiff_samples.h"
#include "core/io/formats/whole_file.h"
#include "core/io/formats/xmp.h"

namespace proxlens {
namespace {

using Planes = std::span<double* const>;

class TiffSource final : public ImageSource {
 public:
  TiffSource(std::unique_ptr<ByteSource> bytes, const ReadOptions& options,
             const std::filesystem::path& companion = {})
      : own_(std::move(bytes)) {
    header_.warnings = own_.warnings;
    arrangeStack(options, companion);
    TiffContents& first = contentsOf(0);
    page_ = first.turnTo(directoryOf(0));
    samples_.emplace(first.file, page_, stack_, options, header_);
    header_.shape.depth = stack_.depth;
    header_.timePoints = stack_.timePoints;
    if (stack_.channels > 1) {
      header_.shape.channels = header_.planes() * stack_.channels;
      header_.colour = header_.alpha = false;
    }
    checkLimits(header_);
    readCalibration(first.file);
    readEmbedded(first);
    orientation_ = std::clamp<int>(first.file.field<std::uint16_t>(TIFFTAG_ORIENTATION), 1, 8);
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
  void arrangeStack(const ReadOptions& options, const std::filesystem::path& companion) {
    std::optional<StackDescription> described = describeLsm(own_, options, header_);
    if (!described) described = describeOme(own_, options, header_, companion);
    if (!described) described = describeMicroManager(own_, options, header_);
    if (!described) {
      own_.turnTo(own_.pages.front());
      described = parseStackDescription(own_.description(), own_.page.samples);
    }
    stack_ = described.value_or(StackDescription{});
    stack_.described = described.has_value();
    header_.warnings.insert(header_.warnings.end(), stack_.warnings.begin(), stack_.warnings.end());
    if (!described || !descriptionFits()) {
      if (described) {
        header_.warnings.emplace_back(
            "The file's description does not fit its pages, which were read as one plain stack.");
      }
      stack_.depth = std::ssize(own_.pages);
      stack_.channels = stack_.timePoints = 1;
      stack_.order = "Z";
      stack_.places.clear();
    } else if (header_.series.size() <= 1 && stack_.files.empty() &&
               stack_.planes() < std::ssize(own_.pages)) {
      header_.warnings.push_back(
          fmt::format("The file holds several series; the first was read ({} of {} pages).",
                      stack_.planes(), own_.pages.size()));
    }
    if (own_.otherPages > 0 && (header_.series.size() <= 1 || stack_.places.empty())) {
      header_.warnings.push_back(
          fmt::format("Pages of another size or type than the first were left out: {} of them.",
                      own_.otherPages));
    }
  }

  bool descriptionFits() const {
    const Index pages = std::ssize(own_.pages);
    if (!stack_.places.empty()) {
      const std::set<PlanePlace> used(stack_.places.begin(), stack_.places.end());
      return std::ssize(used) == stack_.planes() &&
             std::ranges::all_of(used, [&](const PlanePlace& place) {
               return place.directory >= 0 &&
                      (place.file >= 0 || place.directory < std::ssize(own_.directories));
             });
    }
    if (stack_.planes() > pages) {
      const auto start = static_cast<Index>(TIFFGetStrileOffset(own_.file, 0));
      const Index pageBytes = own_.page.bytes();
      // A file with room for only one page is a single slice that kept its stack's description.
      const Index spare = own_.bytes->size() - start - pageBytes;
      if (!stack_.contiguous || pages > 1 || spare < pageBytes) return false;
      checkLength({.shape = {own_.page.width, own_.page.height, stack_.planes()}},
                  start + static_cast<double>(pageBytes) * stack_.planes(), own_.bytes->size());
      return true;
    }
    // ImageJ has one series only, so pages beyond its count mean that the count is wrong.
    return !stack_.contiguous || stack_.planes() == pages;
  }

  // Whether the planes follow the first without directories of their own.
  bool unpaged() const { return stack_.places.empty() && stack_.planes() > std::ssize(own_.pages); }

  Index directoryOf(Index plane) const {
    return stack_.places.empty() ? own_.pages[unpaged() ? 0 : plane]
                                 : stack_.places[plane].directory;
  }

  // A set may have thousands of files, so only one of the others is open at a time.
  TiffContents& contentsOf(Index plane) {
    const Index file = stack_.places.empty() ? -1 : stack_.places[plane].file;
    if (file < 0) return own_;
    if (!other_ || file != otherFile_) {
      try {
        other_.emplace(openBytes(stack_.files[file]));
      } catch (const InputError& error) {
        throw InputError(fmt::format("{} is part of its set, and {}",
                                     quotedPath(stack_.files[file].filename()), error.what()));
      }
      otherFile_ = file;
    }
    return *other_;
  }

  void readCalibration(const TiffFile& file) {
    Metadata& metadata = header_.metadata;
    const auto unit = file.field<std::uint16_t>(TIFFTAG_RESOLUTIONUNIT);
    const double tagged = unit == RESUNIT_CENTIMETER ? centimetre : unit == RESUNIT_INCH ? inch : 0;
    const auto spacing = [&](double described, double named, std::uint32_t tag) {
      float density = 0;
      TIFFGetField(file, tag, &density);
      // Only inches are ever named for want of a figure.
      const double found = named > 0 && named != inch && density > 0
                               ? plausibleMeasure(named / density)
                               : spacingFromDensity(density, named > 0 ? named : tagged);
      // libtiff hands the ratio over as a float, whose last digits are noise.
      return described > 0 ? described : roundedToDigits(found, 6);
    };
    metadata.spacingX = spacing(stack_.spacingX, stack_.resolutionUnit, TIFFTAG_XRESOLUTION);
    metadata.spacingY = spacing(stack_.spacingY, stack_.resolutionUnitY, TIFFTAG_YRESOLUTION);
    metadata.spacingZ = stack_.spacingZ;
    metadata.frameInterval = stack_.frameInterval;
    metadata.optics = stack_.optics;
    if (std::ssize(stack_.channelNames) == header_.shape.channels) {
      metadata.channelNames = stack_.channelNames;
    }
  }

  void readEmbedded(const TiffContents& contents) {
    Metadata& metadata = header_.metadata;
    const TiffFile& file = contents.file;
    const auto compression = file.field<std::uint16_t>(TIFFTAG_COMPRESSION);
    metadata.lossy = compression == COMPRESSION_JPEG || compression == COMPRESSION_OJPEG;
    metadata.colourProfile = file.bytesField(TIFFTAG_ICCPROFILE);
    readXmpPacket(file.bytesField(TIFFTAG_XMLPACKET), metadata);
    if (!file.bytesField(TIFFTAG_IMAGESOURCEDATA).empty())
      metadata.uncarried.emplace_back("its Photoshop layers");

    // A stack's first page may have a date too, but only photographs have the rest.
    const auto names = [&](std::uint32_t tag) { return *file.field<const char*>(tag, "") != '\0'; };
    const bool photographed =
        file.field<std::uint64_t>(TIFFTAG_EXIFIFD) != 0 ||
        file.field<std::uint64_t>(TIFFTAG_GPSIFD) != 0 ||
        std::ranges::any_of(
            std::array{TIFFTAG_MAKE, TIFFTAG_MODEL, TIFFTAG_ARTIST, TIFFTAG_COPYRIGHT}, names);
    if (photographed && stack_.planes() == 1)
      readExifOfFile(WholeFile(*contents.bytes).bytes(), metadata);
  }

  void readSlice(Index plane, const Region& slice, Planes targets) {
    TiffContents& contents = contentsOf(plane);
    if (contents.turnTo(directoryOf(plane)) != page_)
      throwDamaged("the pages of one stack differ in size or type");
    samples_->read(targets, slice.width * slice.height, [&](Planes stored) {
      readPage(contents.file, *contents.bytes, page_, header_.shape, orientation_, slice, stored,
               unpaged() ? plane * page_.bytes() : 0);
    });
  }

  TiffContents own_;
  std::optional<TiffContents> other_;
  Index otherFile_ = -1;
  StackDescription stack_;
  TiffPage page_;
  std::optional<TiffSamples> samples_;
  int orientation_ = 1;
};

}  // namespace

std::unique_ptr<ImageSource> openTiff(std::unique_ptr<ByteSource> bytes,
                                      const ReadOptions& options) {
  return openAs<TiffSource>(std::move(bytes), options);
}

std::unique_ptr<ImageSource> openWithCompanion(std::unique_ptr<ByteSource> bytes,
                                               const ReadOptions& options,
                                               const std::filesystem::path& companion) {
  return std::make_unique<TiffSource>(std::move(bytes), options, companion);
}

}  // namespace proxlens
