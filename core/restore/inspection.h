#pragma once

#include "core/image/arrangement.h"
#include "core/restore/resolve.h"

namespace proxlens {

// The steps of `resolve` that look for the flaws of a real frame. core/estimate/flaws finds them;
// here it is decided whether they are handled, and what the user is told.

// The recipe's own, with a mosaic that it leaves on auto settled for this picture.
Arrangement arrangementFor(const Recipe& recipe, const ImageHeader& header);

// The metadata with the voxel size that the recipe gives, itself or in the optics of its PSF.
Metadata calibrated(Metadata metadata, const Recipe& recipe);

// Whether a flaw of this kind is looked for, and whether one that is found would be handled.
bool looksFor(const Inputs& inputs, const Recipe& asked, std::string_view kind);
bool handles(const Recipe& asked, std::string_view kind);

// For a flaw that has a switch in `inspect`. Says what was `found`, and either the `remedy` or how
// to ask for it, and spells the switch out. Returns whether the flaw is to be handled.
bool noteFlaw(Resolved& resolved, const Recipe& asked, const std::string& kind,
              const std::string& found, const std::string& remedy);

// Blank borders are looked for first, since they would mislead an estimate of the PSF.
FlawMap findBorders(const Inputs& inputs, const Recipe& asked);

// Whether the plane is to be taken for a crowded field of stars. It is looked at only once.
bool noteCrowding(Resolved& resolved, const Recipe& asked, const Array<double>& values);

// All the rest, once the PSF is known. It fills in Report::marks.
void inspect(Resolved& resolved, const Inputs& inputs, const Recipe& asked, FlawMap borders);

// The marks of a piece, whose recipe has been resolved.
FlawMap marksOfPiece(const Inputs& piece, const Recipe& recipe);

}  // namespace proxlens
