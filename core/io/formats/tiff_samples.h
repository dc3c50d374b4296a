#pragma once

#include <functional>

#include "core/io/embedded/colour_profile.h"
#include "core/io/formats/stack_description.h"
#include "core/io/formats/tiff_page.h"

namespace proxlens {

// What the samples of a TIFF page mean: grey, colour, channels and alpha.
class TiffSamples {
 public:
  using Planes = std::span<double* const>;

  // From the current directory. Sets the header's size, channels and type to those of one page.
  TiffSamples(const TiffFile& file, const TiffPage& page, const StackDescription& stack,
              const ReadOptions& options, ImageHeader& header);

  // Fills the header's planes, of `count` values each. `readStored` fills a buffer for each sample.
  void read(Planes targets, Index count, const std::function<void(Planes)>& readStored) const;

 private:
  enum class Space { direct, palette, inks, lab };

  void findSpace(const TiffFile& file, const StackDescription& stack, ImageHeader& header);
  void readPalette(const TiffFile& file);
  void calibrate(const StackDescription& stack, ImageHeader& header);
  void mixColours(Planes stored, Planes targets, Index count) const;
  void convertColours(Planes stored, Planes targets, Index count) const;

  TiffPage page_;
  Space space_ = Space::direct;
  Index solid_ = 1;   // The samples that make the grey, the colour or the channels.
  Index alpha_ = -1;  // The sample that is alpha.
  bool premultiplied_ = false;
  bool inverted_ = false;
  double white_ = 0;  // The greatest unsigned sample; 0 for other kinds.
  double offset_ = 0;
  double slope_ = 1;
  std::vector<int> palette_;  // Red, green and blue of each entry.
  std::unique_ptr<ToSrgb> converter_;
};

}  // namespace proxlens
