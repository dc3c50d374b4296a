#pragma once

#include <cmath>
#include <cstdint>
#include <stop_token>

#include "core/base/reason.h"
#include "core/image/image_source.h"
#include "core/image/light_curve.h"
#include "core/image/picture_kind.h"

namespace proxlens {

// The share of white from which a camera may have clipped: JPEG scatters clipped values below it.
constexpr double photographClipping = 0.96;

// What is true of a whole picture, through all its time points.
struct Findings {
  PictureKind kind = PictureKind::other;
  Reason whyKind;
  LightCurve curve;  // With the level of white.
  Range range;
  // The greatest value that its format could have held, or seems to have; infinite if none.
  double ceiling = HUGE_VAL;
  double bright = 0;  // Only highlights lie above this level.
  // How far up the range nine tenths of the pixels reach. Lights on an even ground keep it low.
  double groundShare = 1;
  bool emptyColour = false;  // As where dyes are shown in pure red, green or blue.
  // For each channel of each time point: the standard deviation, and a hash of the values.
  std::vector<double> contrasts;
  std::vector<std::uint64_t> hashes;
  std::string fingerprint;  // It tells this picture from others.

  bool isPhotograph() const { return kind == PictureKind::photograph; }
};

// Reads the picture at most `mostValues` at a time. The findings depend neither on that nor,
// but for the lists and the fingerprint, on the order of the time points. `stated` overrules the
// kind.
Findings survey(ImageSource& picture, std::optional<PictureKind> stated = {},
                Index mostValues = Index{1} << 18, const std::stop_token& stop = {});
Findings survey(const Image& picture, std::optional<PictureKind> stated = {});

// One plane from a FITS file.
bool isSkyFrame(const Shape& shape, const Metadata& metadata);

}  // namespace proxlens
