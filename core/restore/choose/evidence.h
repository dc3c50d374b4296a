#pragma once

#include "core/estimate/survey/piece_reader.h"
#include "core/estimate/survey/survey.h"
#include "core/restore/region.h"

namespace proxlens {

// What the choices are made from, all borrowed. Where the request has a region, the header and the
// pixels are that region's, and the findings the whole picture's.
struct Evidence {
  const ImageHeader* header = nullptr;  // Null without a picture.
  // These two may be null for a PSF that is not estimated.
  PieceReader* pixels = nullptr;
  const Findings* findings = nullptr;
  Region picture;  // What a grid of kernels from a file or a formula spans.
  // As in Inputs.
  PictureFiles files;
  Blur psf;
  const ChosenBlur* blur = nullptr;

  // The time point that a channel's autos are settled on: the one with the most contrast that has
  // any pixel to fit. So the order of a series does not matter. Throws InputError without one.
  Index referenceTime(Index channel, const FlawMap& marks) const;
};

// The evidence of pictures in memory.
class HeldEvidence {
 public:
  // Throws InputError.
  HeldEvidence(const Inputs& inputs, const Recipe& request, bool surveyed);
  HeldEvidence(const HeldEvidence&) = delete;
  HeldEvidence& operator=(const HeldEvidence&) = delete;

  const Evidence& evidence() const { return evidence_; }

 private:
  Findings findings_;
  std::optional<CutInputs> cut_;
  Values mask_;
  std::optional<MemoryPieces> pixels_;
  Evidence evidence_;
};

}  // namespace proxlens
