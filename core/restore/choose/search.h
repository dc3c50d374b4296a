#pragma once

#include "core/estimate/progress.h"
#include "core/restore/choose/evidence.h"

// `auto` and `blind` on a photograph: the search for its blur, and taking one of the candidates.

namespace proxlens {

class Scene;

// A part of a piece as the search sees it; nothing where it is too small or too flat.
std::optional<Scene> sceneOf(const Measurements& piece, const Part& part, const Findings& findings,
                             bool linearLight);

// Finds and judges the candidates for the PSF `psf` of the request. Those that vary are among them
// where the request asks for that, or leaves it to `auto`, and the piece is the whole frame.
// Throws InputError where `psf` names a candidate that does not exist.
Verdict searchBlur(const Measurements& piece, const Part& part, const Evidence& evidence,
                   const Choice& psf, const Recipe& request, const Progress& progress);

// Puts a candidate's PSF and light into `chosen`, with the reason. Where it has no kernel, that
// recipe's fusion tells the local candidate from no blur.
void takeCandidate(const Candidate& candidate, const Reason& reason, const Recipe& request,
                   std::optional<Index> channel, ChosenBlur& chosen);

// The number in `auto:candidate=3`; nothing for any other PSF.
std::optional<int> namedCandidate(const Recipe& request);

// The blur of the request, had the user picked this candidate.
ChosenBlur blurOfCandidate(const Candidate& candidate, const Recipe& request);

// The same for the one that a verdict has chosen, with its reason or else the verdict's.
ChosenBlur blurOfVerdict(Verdict verdict, const Recipe& request, std::optional<Reason> reason = {});

// What was chosen for the `earlier` request as an answer to this one, on the same picture: itself,
// or the candidate that this one names. Nothing where the search would differ.
std::optional<ChosenBlur> reusedBlur(const ChosenBlur& chosen, const Recipe& earlier,
                                     const Recipe& request);

}  // namespace proxlens
