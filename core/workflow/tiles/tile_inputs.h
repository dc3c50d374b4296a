#pragma once

#include <memory>
#include <optional>

#include "core/estimate/survey/piece_reader.h"
#include "core/image/region_sources.h"
#include "core/restore/inputs.h"
#include "core/workflow/tiles/tile_plan.h"

namespace proxlens {

// The pictures of one tile.
struct TilePictures {
  Image data;
  Array<double> mask;   // Empty without one.
  Array<double> start;  // Likewise.

  Inputs inputs() const;
};

// Reads the data, the mask and the start of a restoration a piece at a time, within a budget of
// bytes. Where the recipe has a region, that is all of them that shows.
class TileInputs final : public PieceReader {
 public:
  // Throws InputError where the recipe's mask or start does not fit the data. `psf` may be a guess.
  TileInputs(ImageSource& data, const Recipe& recipe, const Shape& psf, double budget);

  ImageSource& data() { return data_; }
  // `part` counts within its time point.
  TilePictures tile(const Tile& tile, Index timePoint, const Part& part);

 private:
  Measurements load(const Region& region, Index time) override;
  TilePictures pictures(const Region& region, Index timePoint, const Part& part);

  Region region_;
  CroppedSource data_;
  Image table_;  // The mask, where it is a table of numbers.
  std::unique_ptr<ImageSource> wholeMask_;
  std::unique_ptr<ImageSource> wholeStart_;
  std::optional<CroppedSource> mask_;
  std::optional<CroppedSource> start_;
  bool startsFromData_;
  // Most formats can only be decoded from the start of a row or of the file, so small regions are
  // served from as large a band as fits.
  Index bandValues_;
  Region band_;
  Index bandTime_ = 0;
  TilePictures held_;
};

// `count` planes of a region from `first` on. Beyond the frame it wraps round.
Array<double> readWrapped(ImageSource& source, const Region& region, Index timePoint, Index first,
                          Index count);

}  // namespace proxlens
