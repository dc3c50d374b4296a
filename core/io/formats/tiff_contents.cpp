#include "core/io/formats/tiff_contents.h"

#include <fmt/format.h>

namespace proxlens {

TiffContents::TiffContents(std::unique_ptr<ByteSource> source)
    : bytes(std::move(source)), file(*bytes) {
  Index absentTiles = 0;
  for (;; file.check(TIFFReadDirectory(file) == 1)) {
    const TiffPage current = describePage(file);
    const auto kind = file.field<std::uint32_t>(TIFFTAG_SUBFILETYPE);
    const bool last = TIFFLastDirectory(file) != 0;
    if ((kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0 || (last && pages.empty())) {
      if (pages.empty()) page = current;
      if (current == page) {
        absentTiles += checkPage(file, page, bytes->size());
        pages.push_back(std::ssize(directories));
      } else {
        ++otherPages;
      }
      if (pages.size() == 1 && (kind & FILETYPE_REDUCEDIMAGE) != 0) {
        warnings.emplace_back("The file marks this picture as a reduced preview.");
      }
    }
    directories.push_back(TIFFCurrentDirOffset(file));
    if (last) break;
  }
  // OME-XML often comes last. Without it, channels and time points would pass for slices.
  if (file.descriptionIsCut()) throwCutShort();
  if (absentTiles > 0) {
    warnings.push_back(
        fmt::format("Tiles that the file leaves out were read as 0: {} of them.", absentTiles));
  }
  turnTo(pages.front());
}

TiffPage TiffContents::turnTo(Index directory) {
  if (directory >= std::ssize(directories))
    throwDamaged("a page that its description names is missing");
  file.check(TIFFSetSubDirectory(file, directories[directory]) == 1);
  const TiffPage current = describePage(file);
  if (!std::ranges::binary_search(pages, directory)) checkPage(file, current, bytes->size());
  return current;
}

std::string TiffContents::description() const {
  return file.field<const char*>(TIFFTAG_IMAGEDESCRIPTION, "");
}

}  // namespace proxlens
