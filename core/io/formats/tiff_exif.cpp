#include "core/io/formats/tiff_exif.h"

#include "core/io/embedded/exif.h"

namespace proxlens {
namespace {

template <class Integer>
std::string nativeBytes(Index value) {
  const auto word = static_cast<Integer>(value);
  return {reinterpret_cast<const char*>(&word), sizeof word};
}

// libtiff writes only the EXIF fields that it knows, so the directory is laid out here. Returns
// where it is, or 0 where it would be empty.
std::uint64_t appendDirectory(ByteSink& sink, std::vector<ExifField> fields,
                              ExifField::Directory which) {
  std::erase_if(fields, [&](const ExifField& field) { return field.directory != which; });
  if (fields.empty()) return 0;
  std::string directory = nativeBytes<std::uint16_t>(std::ssize(fields));
  for (ExifField& field : fields) {
    if (field.bytes.size() > 4) {
      const Index at = sink.size();
      sink.append(field.bytes + std::string(field.bytes.size() % 2, '\0'));
      field.bytes = nativeBytes<std::uint32_t>(at);
    }
    field.bytes.resize(4);
    directory += nativeBytes<std::uint16_t>(field.tag) + nativeBytes<std::uint16_t>(field.type) +
                 nativeBytes<std::uint32_t>(static_cast<Index>(field.count)) + field.bytes;
  }
  const Index at = sink.size();
  sink.append(directory + nativeBytes<std::uint32_t>(0));
  return at;
}

}  // namespace

void setExifTags(const TiffFile& file, ByteSink& sink, const std::string& exif) {
  using enum ExifField::Directory;
  const std::vector<ExifField> fields = exifFields(exif);
  for (const ExifField& field : fields) {
    for (const int tag : {TIFFTAG_MAKE, TIFFTAG_MODEL, TIFFTAG_DATETIME, TIFFTAG_ARTIST,
                          TIFFTAG_COPYRIGHT, TIFFTAG_IMAGEDESCRIPTION}) {
      if (field.directory == image && field.tag == tag)
        TIFFSetField(file, tag, field.bytes.c_str());
    }
  }
  if (const std::uint64_t at = appendDirectory(sink, fields, photo))
    TIFFSetField(file, TIFFTAG_EXIFIFD, at);
  if (const std::uint64_t at = appendDirectory(sink, fields, place))
    TIFFSetField(file, TIFFTAG_GPSIFD, at);
}

}  // namespace proxlens
