#include "core/io/embedded/exif.h"

#if PROXLENS_HAS_EXIV2
#include <algorithm>
#include <exiv2/exiv2.hpp>
#include <mutex>
#include <set>
#endif

namespace proxlens {

#if PROXLENS_HAS_EXIV2

namespace {

// Exiv2's parser of XMP is not safe to start from two threads, and its log goes to the terminal.
std::unique_lock<std::mutex> enterExiv2() {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  Exiv2::LogMsg::setLevel(Exiv2::LogMsg::mute);
#if defined(EXV_ENABLE_BMFF) && !EXIV2_TEST_VERSION(0, 28, 3)
  Exiv2::enableBMFF();
#endif
  return lock;
}

const Exiv2::byte* exivBytes(std::string_view bytes) {
  return reinterpret_cast<const Exiv2::byte*>(bytes.data());
}

bool staysTrue(const Exiv2::Exifdatum& field) {
  static const std::set<std::string> ofImage{
      "Make",    "Model",     "DateTime", "Artist",     "Copyright", "Rating",
      "XPTitle", "XPComment", "XPAuthor", "XPKeywords", "XPSubject", "ImageDescription"};
  // These describe the stored pixels, or point into the file.
  static const std::set<std::string> ofStorage{"MakerNote",
                                               "PixelXDimension",
                                               "PixelYDimension",
                                               "CFAPattern",
                                               "SubjectArea",
                                               "SubjectLocation",
                                               "CompressedBitsPerPixel",
                                               "InteroperabilityTag",
                                               "ImageUniqueID",
                                               "0xea1c",
                                               "0xea1d"};
  const std::string group = field.groupName();
  if (group == "Image") return ofImage.contains(field.tagName());
  return group == "GPSInfo" || (group == "Photo" && !ofStorage.contains(field.tagName()));
}

void keepExif(const Exiv2::ExifData& all, bool withDescription, Metadata& metadata) {
  constexpr std::size_t longestField = 1 << 13;
  Exiv2::ExifData kept;
  for (const Exiv2::Exifdatum& field : all) {
    if (field.key() == "Exif.Photo.MakerNote")
      metadata.uncarried.emplace_back("the camera maker's private notes");
    if (!staysTrue(field) || field.count() == 0) continue;
    if (!withDescription && field.tagName() == "ImageDescription") continue;
    if (static_cast<std::size_t>(field.size()) > longestField) {
      metadata.uncarried.push_back("the long EXIF field " + field.tagName());
    } else if (kept.findKey(Exiv2::ExifKey(field.key())) == kept.end()) {
      kept.add(field);
    }
  }
  if (kept.empty()) return;
  kept["Exif.Image.Orientation"] = std::uint16_t{1};
  Exiv2::Blob block;
  Exiv2::ExifParser::encode(block, Exiv2::littleEndian, kept);
  metadata.exif.assign(block.begin(), block.end());
}

constexpr const char* unreadableExif = "its EXIF, which cannot be read";

}  // namespace

void readExifBlock(std::string_view block, Metadata& metadata) {
  if (block.starts_with("Exif")) block.remove_prefix(std::min<std::size_t>(6, block.size()));
  const auto lock = enterExiv2();
  try {
    Exiv2::ExifData all;
    Exiv2::ExifParser::decode(all, exivBytes(block), block.size());
    keepExif(all, true, metadata);
  } catch (const std::exception&) {
    metadata.uncarried.emplace_back(unreadableExif);
  }
}

void readExifOfFile(std::string_view file, Metadata& metadata) {
  const auto lock = enterExiv2();
  try {
    const auto image = Exiv2::ImageFactory::open(exivBytes(file), static_cast<long>(file.size()));
    image->readMetadata();
    // In TIFF, the description is where programs lay out their stacks.
    keepExif(image->exifData(), false, metadata);
  } catch (const std::exception&) {
    metadata.uncarried.emplace_back(unreadableExif);
  }
}

std::vector<ExifField> exifFields(const std::string& exif) {
  using Directory = ExifField::Directory;
  if (exif.empty()) return {};
  const auto lock = enterExiv2();
  std::vector<ExifField> fields;
  try {
    Exiv2::ExifData all;
    Exiv2::ExifParser::decode(all, exivBytes(exif), exif.size());
    for (const Exiv2::Exifdatum& field : all) {
      if (!staysTrue(field)) continue;
      const std::string group = field.groupName();
      std::string bytes(field.size(), '\0');
      field.copy(
          reinterpret_cast<Exiv2::byte*>(bytes.data()),
          std::endian::native == std::endian::little ? Exiv2::littleEndian : Exiv2::bigEndian);
      // A comment has a type of Exiv2's own, and is stored as undefined bytes.
      const bool comment = field.typeId() > Exiv2::tiffIfd8;
      fields.push_back({group == "Image"   ? Directory::image
                        : group == "Photo" ? Directory::photo
                                           : Directory::place,
                        field.tag(), comment ? Exiv2::undefined : field.typeId(),
                        comment ? bytes.size() : static_cast<std::size_t>(field.count()), bytes});
    }
  } catch (const std::exception&) {
    return {};
  }
  std::ranges::stable_sort(fields, {}, &ExifField::tag);
  return fields;
}

#else

void readExifBlock(std::string_view, Metadata& metadata) {
  metadata.uncarried.emplace_back("its EXIF, since this ProxLens was built without Exiv2");
}

void readExifOfFile(std::string_view file, Metadata& metadata) {
  readExifBlock(file, metadata);
}

std::vector<ExifField> exifFields(const std::string&) {
  return {};
}

#endif

}  // namespace proxlens
