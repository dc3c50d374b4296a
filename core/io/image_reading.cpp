#include <fmt/format.h>

#include <cmath>

#include "core/base/error.h"
#include "core/base/messages.h"
#include "core/base/platform.h"
#include "core/io/embedded/colour_profile.h"
#include "core/io/formats/format.h"
#include "core/io/formats/unread_formats.h"
#include "core/io/gzip.h"
#include "core/io/image_file.h"

namespace proxlens {
namespace {

// Above this many bytes, the size in a header is verified before memory is allocated.
constexpr double largePicture = 1 << 29;

// Adds the file's name to what a format's reader throws.
class NamedSource final : public ImageSource {
 public:
  NamedSource(std::unique_ptr<ImageSource> source, std::string_view format, std::string_view name)
      : source_(std::move(source)), name_(name) {
    header_ = source_->header();
    header_.format = format;
    dropUnsuitedProfile(header_);
    Metadata& metadata = header_.metadata;
    metadata.toneCurve =
        metadata.development ? std::vector{0.0, 1.0} : toneCurveOf(metadata.colourProfile);
  }

  void readPlanes(const Region& region, Index timePoint, std::span<double* const> planes) override {
    try {
      source_->readPlanes(region, timePoint, planes);
    } catch (const InputError& error) {
      cannotRead(name_, error.what());
    }
  }

 private:
  std::unique_ptr<ImageSource> source_;
  std::string name_;
};

std::unique_ptr<ImageSource> openSource(std::unique_ptr<ByteSource> bytes, std::string_view name,
                                        const ReadOptions& options) {
  try {
    if (isGzip(bytes->text(0, 3))) bytes = gunzip(*bytes);
    if (bytes->size() == 0) throw InputError("the file is empty. Copy or export it again.");
    const Format* format = formatOfContent(*bytes);
    if (format == nullptr) throw InputError(whyUnread(bytes->text(0, signatureBytes)));
    if (!format->missingLibrary.empty()) throwMissingLibrary(format->name, format->missingLibrary);
    std::unique_ptr<ImageSource> source = format->open(std::move(bytes), options);
    // A file of one picture has no other to ask for.
    if (ImageHeader only; source->header().series.empty()) chooseSeries(only, {""}, options);
    return std::make_unique<NamedSource>(std::move(source), format->name, name);
  } catch (const InputError& error) {
    cannotRead(name, error.what());
  }
}

}  // namespace

std::unique_ptr<ImageSource> openImage(const std::filesystem::path& path,
                                       const ReadOptions& options) {
  if (const std::string cause = whyFolderUnread(path); !cause.empty())
    cannotRead(path.string(), cause);
  return openSource(openBytes(path), path.string(), options);
}

void readLastPixel(ImageSource& source) {
  const Shape& shape = source.header().shape;
  source.read({shape.width - 1, shape.height - 1, shape.depth - 1, 1},
              source.header().timePoints - 1);
}

double bytesToHold(const ImageHeader& header) {
  return static_cast<double>(sizeof(double)) * header.shape.voxels() * header.planes() *
         header.timePoints;
}

Image readImage(const std::filesystem::path& path, std::vector<std::string>* warnings) {
  const std::unique_ptr<ImageSource> source = openImage(path);
  const std::vector<std::string>& found = source->header().warnings;
  if (warnings != nullptr) warnings->insert(warnings->end(), found.begin(), found.end());
  return readImage(*source, path.string());
}

Image readImage(ImageSource& source, std::string_view name) {
  const ImageHeader& header = source.header();
  if (const double needed = bytesToHold(header); needed > largePicture) {
    readLastPixel(source);
    if (const Index available = platform::availableMemory(); needed > available) {
      cannotRead(name, fmt::format("its {} pixels need {} of memory, and {} is free. "
                                   "'proxlens-cli deblur' can restore it in tiles.",
                                   describe(header.shape), describeBytes(needed),
                                   describeBytes(available)));
    }
  }
  Image image = source.read(header.frame(), 0, header.timePoints);
  if (std::ranges::none_of(image.pixels, [](double value) { return std::isfinite(value); })) {
    cannotRead(name, "it has no finite pixel: every one is blank, NaN or infinite.");
  }
  return image;
}

Image decodeImage(std::string_view bytes, std::string_view name, const ReadOptions& options) {
  return readImage(*openSource(std::make_unique<MemoryBytes>(std::string(bytes)), name, options),
                   name);
}

}  // namespace proxlens
