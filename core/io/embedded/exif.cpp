#include "core/io/embedded/exif.h"

#include <algorithm>

#include "core/io/embedded/colour_profile.h"
#include "core/io/embedded/file_names.h"

#if PROXLENS_HAS_EXIV2
#include <exiv2/exiv2.hpp>
#include <mutex>
#include <set>
#endif

namespace proxlens {

bool hasLocation(const std::string& exif) {
  // Cameras without a fix write the directory with only its version, which has the tag 0.
  return std::ranges::any_of(exifFields(exif), [](const ExifField& field) {
    return field.directory == ExifField::Directory::place && field.tag != 0;
  });
}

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

std::string encodedExif(const Exiv2::ExifData& fields) {
  Exiv2::Blob block;
  Exiv2::ExifParser::encode(block, Exiv2::littleEndian, fields);
  return {block.begin(), block.end()};
}

bool marksAdobeRgb(const Exiv2::ExifData& all) {
  const auto value = [&](const char* key) {
    const auto field = all.findKey(Exiv2::ExifKey(key));
    return field == all.end() ? std::string() : field->toString();
  };
  const std::string space = value("Exif.Photo.ColorSpace");
  // Some cameras write a 2, which EXIF does not define.
  return space == "2" || (space != "1" && value("Exif.Iop.InteroperabilityIndex") == "R03");
}

bool namesFolder(const Exiv2::Exifdatum& field) {
  if (field.typeSize() > 1) return false;
  std::string text(field.size(), '\0');
  field.copy(reinterpret_cast<Exiv2::byte*>(text.data()), Exiv2::littleEndian);
  // A comment starts with eight bytes that name its encoding. Without zeros, UTF-16 reads as ASCII.
  if (field.tagName() == "UserComment") text.erase(0, 8);
  std::erase(text, '\0');
  return withoutFolders(text) != text;
}

void keepExif(const Exiv2::ExifData& all, bool withDescription, Metadata& metadata) {
  constexpr std::size_t longestField = 1 << 13;
  Exiv2::ExifData kept;
  for (const Exiv2::Exifdatum& field : all) {
    if (field.key() == "Exif.Photo.MakerNote")
      metadata.uncarried.emplace_back("the camera maker's private notes");
    if (!staysTrue(field) || field.count() == 0) continue;
    // These describe the camera's own JPEG, and a raw file is developed to sRGB.
    if (metadata.development && (field.tagName() == "ColorSpace" || field.tagName() == "Gamma"))
      continue;
    if (!withDescription && field.tagName() == "ImageDescription") continue;
    if (static_cast<std::size_t>(field.size()) > longestField) {
      metadata.uncarried.push_back("the long EXIF field " + field.tagName());
    } else if (kept.findKey(Exiv2::ExifKey(field.key())) == kept.end()) {
      kept.add(field);
    }
  }
  if (kept.empty()) return;
  kept["Exif.Image.Orientation"] = std::uint16_t{1};
  metadata.exif = encodedExif(kept);
}

constexpr const char* unreadableExif = "its EXIF, which cannot be read";

}  // namespace

bool readExifBlock(std::string_view block, Metadata& metadata) {
  if (block.starts_with("Exif")) block.remove_prefix(std::min<std::size_t>(6, block.size()));
  const auto lock = enterExiv2();
  try {
    Exiv2::ExifData all;
    Exiv2::ExifParser::decode(all, exivBytes(block), block.size());
    keepExif(all, true, metadata);
    return marksAdobeRgb(all);
  } catch (const std::exception&) {
    metadata.uncarried.emplace_back(unreadableExif);
    return false;
  }
}

void readExifOfFile(std::string_view file, Metadata& metadata) {
  const auto lock = enterExiv2();
  try {
    const auto image = Exiv2::ImageFactory::open(exivBytes(file), static_cast<long>(file.size()));
    image->readMetadata();
    // In TIFF, the description is where programs lay out their stacks.
    keepExif(image->exifData(), false, metadata);
    if (metadata.colourProfile.empty() && !metadata.development && marksAdobeRgb(image->exifData()))
      metadata.colourProfile = adobeRgbProfile();
  } catch (const std::exception&) {
    metadata.uncarried.emplace_back(unreadableExif);
  }
}

std::string disclosedExif(const std::string& exif, bool keepLocation) {
  if (exif.empty()) return {};
  const auto lock = enterExiv2();
  try {
    Exiv2::ExifData all;
    Exiv2::ExifParser::decode(all, exivBytes(exif), exif.size());
    Exiv2::ExifData kept;
    for (const Exiv2::Exifdatum& field : all) {
      const bool allowed = field.key() == "Exif.Image.Orientation" ||
                           (staysTrue(field) && (keepLocation || field.groupName() != "GPSInfo"));
      if (allowed && !namesFolder(field)) kept.add(field);
    }
    return encodedExif(kept);
  } catch (const std::exception&) {
    return {};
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

bool readExifBlock(std::string_view, Metadata& metadata) {
  metadata.uncarried.emplace_back("its EXIF, since this ProxLens was built without Exiv2");
  return false;
}

// A project may bring EXIF, which cannot be checked here.
std::string disclosedExif(const std::string&, bool) {
  return {};
}

void readExifOfFile(std::string_view file, Metadata& metadata) {
  readExifBlock(file, metadata);
}

std::vector<ExifField> exifFields(const std::string&) {
  return {};
}

#endif

}  // namespace proxlens
