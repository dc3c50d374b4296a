#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "core/image/image_source.h"

namespace proxlens {

// What the user says about a file's layout, over what the file says.
struct Arrangement {
  std::string axes;  // Such as "TYX" or "T5Z8YX"; empty for the file's own.
  double pixel = 0;  // In nanometres; 0 for the file's own.
  double sliceSpacing = 0;
  std::string mosaic = "auto";  // A Bayer pattern such as "RGGB", or "none".

  bool operator==(const Arrangement&) const = default;
};

// From what the user typed. Each throws InputError.
std::string checkedAxes(std::string_view text);
std::string checkedMosaic(std::string_view text);
void setVoxel(Arrangement& arrangement, std::string_view text);  // "XY", "XY,Z" or "auto".

std::string voxelText(const Arrangement& arrangement);
Metadata withVoxel(Metadata metadata, const Arrangement& arrangement);

// The Bayer pattern that the FITS cards of a single grey plane give for its first two stored rows;
// empty where there is none.
std::string mosaicInHeader(const ImageHeader& header);

// Whether the pixels do not yet lie as the arrangement says. A mosaic on auto is left as it is.
bool needsRearranging(const ImageHeader& header, const Arrangement& arrangement);

// A borrowed picture with its pages on other axes, its mosaic interpolated to red, green and blue,
// and another voxel size. Arranging it twice changes nothing more. Throws InputError.
std::unique_ptr<ImageSource> arranged(ImageSource& source, const Arrangement& arrangement);
Image arranged(const Image& image, const Arrangement& arrangement);

}  // namespace proxlens
