#pragma once

#include "core/io/formats/tiff_page.h"

namespace proxlens {

// An open TIFF file with its directories, which are numbered from 0.
struct TiffContents {
  explicit TiffContents(std::unique_ptr<ByteSource> source);

  // Reading a directory again also resets the decoder, which cannot go back within a strip.
  TiffPage turnTo(Index directory);
  // That of the current directory.
  std::string description() const;

  std::unique_ptr<ByteSource> bytes;
  TiffFile file;
  std::vector<std::uint64_t> directories;  // Where they are.
  // Those that are like the first of full size; thumbnails and other sizes are not of a stack.
  std::vector<Index> pages;
  TiffPage page;
  Index otherPages = 0;  // Of full size, but unlike the first.
  std::vector<std::string> warnings;
};

}  // namespace proxlens
