#pragma once

#include <bit>
#include <span>
#include <vector>

#include "core/image/image_source.h"
#include "core/io/bytes.h"

namespace proxlens {

// Hands a writer the rows of a picture as samples of the stored type, rounded and clipped. It holds
// one band of rows, so the picture may be larger than memory.
class RowEncoder {
 public:
  // What the conversion did to the rows so far.
  struct Tally {
    Index clipped = 0;
    Index farAbove = 0;  // Of those, the pixels more than a tenth above the greatest integer.
    Index negative = 0;  // And those below the least.
    Index missing = 0;   // NaN, written as 0.
    Index rounded = 0;
    double greatest = 0;  // In magnitude.
  };

  // `stored` is the source's header with the type to write, and perhaps without its alpha.
  // Integers are clipped at its white level, if it has one.
  RowEncoder(ImageSource& source, ImageHeader stored, int quality);

  const ImageHeader& header() const { return header_; }
  const Tally& tally() const { return tally_; }

  // From 1 to 100, for a format that compresses with loss.
  int quality() const { return quality_; }

  // For a writer to say what it had no room for.
  void warn(std::string warning) { warnings_.push_back(std::move(warning)); }
  const std::vector<std::string>& warnings() const { return warnings_; }

  // Chooses what row() returns: these planes of one slice, interleaved; all of them by default.
  void select(std::vector<Index> planes, Index z = 0, Index timePoint = 0);
  std::vector<Index> allPlanes() const;

  // Valid until the next call.
  std::span<unsigned char> row(Index y, std::endian order = std::endian::native);
  // Every row of the selection, one after another.
  void appendSlice(ByteSink& sink, std::endian order);

 private:
  void readBand(Index y);
  template <class Sample>
  void encode(Index y);

  ImageSource& source_;
  ImageHeader header_;
  int quality_;
  std::vector<Index> selected_;
  Index timePoint_ = 0;
  Region band_;
  std::vector<double> values_;
  std::vector<double*> planes_;
  std::vector<unsigned char> row_;
  Tally tally_;
  std::vector<std::string> warnings_;
};

}  // namespace proxlens
