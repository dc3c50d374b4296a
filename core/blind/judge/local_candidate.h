#pragma once

#include "core/blind/judge/verdict.h"

// The candidate that has no kernel, and leaves the blur of each place to the fusion.

namespace proxlens {

Candidate localCandidate(const BlurMap& map, int number);

// Null where the verdict has none.
const Candidate* localCandidateOf(const Verdict& verdict);

// What the blur of a map seems to be. A sharp middle in soft surroundings is taken to be meant.
enum class LocalBlur { slight, meant, unwanted };
LocalBlur localBlurIn(const BlurMap& map);

// Whether the focus falls off away from the middle, as it does under a soft lens.
bool softensOutwards(const BlurMap& map);
// Whether a PSF that is judged so is worth its solve. Under missed focus the search often finds a
// kernel that makes the picture look sharp, and is wrong.
bool kernelSuits(const Choice& psf, const Judgement& judgement, const BlurMap& map);

// Whether the chosen kernel is so sure, and the picture so evenly blurred, that a fusion would only
// take some of its gain away.
bool kernelSuffices(const Verdict& verdict);

// Whether the local candidate is better than all that have a kernel, and than no blur.
bool localCandidateWins(const Verdict& verdict);

// A sharp part has the most detail, and so draws the search away from a shake all around it. This
// is 1 on such a part and near it. It is empty unless most of the picture has moved.
Array<double> sharpPartAmidShake(const BlurMap& map, const Shape& picture);

// Whether a kernel is likelier to help than the fusion alone is.
bool isLikely(const Judgement& judgement);

}  // namespace proxlens
