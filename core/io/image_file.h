#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/image/image_source.h"
#include "core/io/read_options.h"

namespace proxlens {

// Reading. The content decides the format. A file that is missing, damaged, cut short or too large
// throws an InputError that names it.

// Reads the header alone; pixels come a region at a time.
std::unique_ptr<ImageSource> openImage(const std::filesystem::path& path,
                                       const ReadOptions& options = {});

// A truncated compressed file fails here, before memory is allocated for the size that it claims.
void readLastPixel(ImageSource& source);

// The memory that the whole picture takes as an Image.
double bytesToHold(const ImageHeader& header);

// The whole picture, which has at least one finite pixel. Appends to `warnings` what was left out.
Image readImage(const std::filesystem::path& path, std::vector<std::string>* warnings = nullptr);
Image readImage(ImageSource& source, std::string_view name);

// The same from a file's bytes; `name` is for messages.
Image decodeImage(std::string_view bytes, std::string_view name, const ReadOptions& options = {});

// Writing. The extension decides the format. Values keep their units wherever they suit the stored
// type; see integer_scale.h. A camera's raw values are developed for a file to look at.

enum class Depth {
  // Floating point for TIFF, FITS and NPY, but a colour photograph in TIFF keeps its depth.
  // Otherwise the nearest to the image's type.
  automatic,
  original,  // The image's own type, or the nearest that the format has and that keeps NaN.
  bits8,
  bits16,
  float32,
  float64
};

// From "8", "16", "float" or "double".
Depth parseDepth(std::string_view text);

constexpr int usualJpegQuality = 95;

struct WriteOptions {
  Depth depth = Depth::automatic;
  bool doublePrecision = false;  // Makes the automatic floating type double.
  bool force = false;            // Replace an existing file.
  bool stripMetadata = false;    // These two are those of Privacy.
  bool keepLocation = false;
  int quality = usualJpegQuality;
};

struct WriteReport {
  SampleType type = SampleType::float32;  // As stored.
  Index clipped = 0;                      // Pixels beyond the stored type's range.
  std::vector<std::string> warnings;      // Clipping included, where it matters.
};

// Throws the InputError that writeImage would for an image laid out like this one: the file exists,
// its folder cannot be written, or the format cannot hold the shape or the depth. Returns the type
// that would be stored, unless the values have to decide it.
std::optional<SampleType> checkImageOutput(const std::filesystem::path& path,
                                           const ImageHeader& header,
                                           const WriteOptions& options = {});
void checkImageOutput(const std::filesystem::path& path, const Image& image,
                      const WriteOptions& options = {});

// The file appears whole or not at all. A source is read a band of rows at a time.
WriteReport writeImage(const std::filesystem::path& path, const Image& image,
                       const WriteOptions& options = {});
WriteReport writeImage(const std::filesystem::path& path, ImageSource& source,
                       const WriteOptions& options = {});

// Reads and writes. A large TIFF, FITS or NPY file passes through a band of rows at a time.
WriteReport convertImage(ImageSource& source, std::string_view name,
                         const std::filesystem::path& path, const WriteOptions& options);

// The bytes of a file with this extension, such as ".png". ".tif" keeps every layout.
std::string encodeImage(const Image& image, std::string_view extension,
                        const WriteOptions& options = {});

struct FormatName {
  std::string name;                     // "TIFF"
  std::vector<std::string> extensions;  // ".tif", ".tiff"
};

// The formats that can be both read and written, for file dialogs and help.
std::vector<FormatName> imageFormats();
// Those, and the ones that this build only reads.
std::vector<FormatName> readableFormats();
// One for each format that is written, without its dot: "png", "jpg", ...
std::vector<std::string> usualExtensions();

}  // namespace proxlens
