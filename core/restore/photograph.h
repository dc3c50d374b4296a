#pragma once

#include "core/blind/judge/verdict.h"
#include "core/estimate/progress.h"
#include "core/restore/measurements.h"
#include "core/restore/report.h"

// What `auto` and `blind` do with a photograph, and how a blur that is only roughly known is
// solved.

namespace proxlens {

class Scene;

// Whether the values are likely to have come through a camera's tone curve.
bool isPhotograph(const Image& image);

// One plane from a FITS file.
bool isSkyFrame(const Image& image);

// The share of white from which a camera may have clipped: JPEG scatters clipped values below it.
constexpr double photographClipping = 0.96;

// Whether the choice is left to the judge, or names one of its candidates.
bool needsRivals(const Choice& psf);

// What `auto` stands for in a frame from a telescope or a microscope; nothing for a photograph.
// Throws InputError where the file says too little.
std::optional<Choice> instrumentPsf(const Image& image, Index channel);

// A part of the picture as the search sees it; nothing where it is too small or too flat.
std::optional<Scene> sceneOf(const Inputs& inputs, const Recipe& recipe, const Part& part);

// The rival explanations of that scene, judged. Those that vary are among them where the recipe
// asks for that, or leaves it to `auto`.
Rivals rivalsOf(const Inputs& inputs, const Recipe& recipe, const Part& part,
                const Progress& progress);

// For a choice that needsRivals. Throws InputError where it names a candidate that does not exist.
Verdict verdictFor(const Choice& psf, const Rivals& rivals, const Recipe& recipe);

// How well the PSF is known bears on the noise and the prior, where those are left open. `recipe`
// has the PSFs that those of `asked` became.
Recipe allowingForPsf(const Recipe& asked, Recipe recipe, const Image& image, Report& report);

// Reports the PSF and the light of the candidate that was taken.
void reportCandidate(const Recipe& asked, std::optional<Index> channel, const Candidate& taken,
                     const Reason& reason, Report& report);

// The data as it was stored, whatever light the recipe solves in.
Measurements storedValues(const Inputs& inputs, Recipe recipe);

// What a recipe that needs rivals becomes once this candidate is taken.
Recipe withCandidate(const Recipe& asked, const Candidate& candidate, const Image& image,
                     Report* report = nullptr);

}  // namespace proxlens
