#pragma once

#include "core/estimate/survey/measurements.h"

namespace proxlens {

// A picture and its mask, for what examines them a piece at a time. A picture in memory is one
// piece for each time point, so the same code chooses for it and for one that is solved in tiles.
class PieceReader {
 public:
  virtual ~PieceReader() = default;

  const ImageHeader& header() const { return header_; }
  // The largest pieces that memory allows. They cover the frame, and overlap.
  std::vector<Region> pieces() const;
  bool fitsWhole() const { return largest_.voxels() == header_.shape.voxels(); }

  // Every channel of a region of one time point. `marks` are those of the whole picture.
  Measurements read(const Region& region, Index time, const FlawMap& marks = {});
  // The piece of a time point with the most detail.
  Region busiest(Index time, const FlawMap& marks);
  // The whole time point where that fits, and otherwise patches from all over it, side by side.
  Measurements sample(Index time, const FlawMap& marks);

  static constexpr Index overlap = 16;

 protected:
  // Without marks.
  virtual Measurements load(const Region& region, Index time) = 0;

  ImageHeader header_;
  Shape largest_;
  Index sampledPixels_ = 0;  // In a sample, where the whole does not fit.
};

// The pieces of a borrowed picture and mask.
class MemoryPieces final : public PieceReader {
 public:
  MemoryPieces(const Image& image, const Array<double>* mask);

 private:
  Measurements load(const Region& region, Index time) override;

  const Image& image_;
  const Array<double>* mask_;
};

// A region of `count` channels from `first` on. An array of one slice stands for every slice.
Array<double> pieceOf(const Array<double>& values, Region region, Index first, Index count);

}  // namespace proxlens
