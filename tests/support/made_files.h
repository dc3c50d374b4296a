#pragma once

#include <array>
#include <bit>
#include <map>
#include <string>
#include <vector>

#include "core/image/image.h"

// Files laid out byte by byte, as other programs write them.

namespace proxlens::test {

// The bytes of these numbers, the low byte of each first.
template <class Number>
std::string packed(const std::vector<Number>& numbers) {
  std::string bytes;
  for (const Number number : numbers) {
    auto word = std::bit_cast<std::array<char, sizeof number>>(number);
    if constexpr (std::endian::native == std::endian::big) std::ranges::reverse(word);
    bytes.append(word.data(), word.size());
  }
  return bytes;
}

// Puts numbers at a place in a header.
template <class Number>
void place(std::string& bytes, std::size_t at, const std::vector<Number>& numbers) {
  bytes.replace(at, numbers.size() * sizeof(Number), packed(numbers));
}

struct TiffValue {
  int type = 0;
  std::size_t count = 0;
  std::string bytes;
};
using TiffTags = std::map<int, TiffValue>;

TiffValue tiffBytes(const std::string& bytes);
TiffValue tiffText(const std::string& text);
TiffValue tiffShorts(const std::vector<std::uint16_t>& values);
TiffValue tiffLongs(const std::vector<std::uint32_t>& values);
TiffValue tiffRatios(const std::vector<std::uint32_t>& pairs);

// A little-endian TIFF file.
class MadeTiff {
 public:
  // Each returns where it put them.
  std::uint32_t add(const std::string& bytes);
  std::uint32_t addDirectory(const TiffTags& tags, bool chained = true);

  // The tags of one uncompressed strip, whose pixels are added. `more` overrules them.
  TiffTags page(const Shape& shape, int bits, const std::string& pixels, TiffTags more = {});
  // Pages of 2×2 with 16 bits, each filled with its number from `first` on. The first gets `more`.
  MadeTiff& addNumberedPages(int count, const TiffTags& more = {}, int first = 0);

  const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_{"II*\0\0\0\0\0", 8};
  std::size_t link_ = 4;
};

// Zeiss's LSM of 2×2 pixels, whose values are 100 × time + 10 × slice + channel. Its objective is
// 63x/1.40 Oil, and channel k has a laser of 488 + 70k nm, a band around 520 + 70k and a pinhole
// of 54.4 µm.
std::string madeLsm(int slices, int channels, int timePoints);

// Micro-Manager's NDTiff of 3 time points and 2 channels, with each page's number as its values.
std::string madeNdTiff();

// A DNG of 64×48 pixels with a preview, of a grey card with a patch that clips at `clipping`. Black
// is 500, the stated white 16000, and neutral is 0.5, 1 and 0.8. The two sets of tags are added to
// the sensor's directory and to the first.
std::string madeDng(int clipping, TiffTags ofSensor = {}, TiffTags ofFile = {});

// A grey TIFF of 16×16 from the camera "Model 1". Its GPS directory has a latitude and the area
// "Home town", and its comment names the folder /private/a.
std::string madeLocatedTiff();

// MRC or DeltaVision of 3×2 pixels and twelve sections, each filled with its number.
std::string madeMrc(bool deltaVision);

// XISF with this Image element, in which PLACE stands for the attachment of these bytes.
std::string madeXisf(std::string element, const std::string& attached);

}  // namespace proxlens::test
