#pragma once

#include <stop_token>

#include "core/restore/choose/inspection.h"
#include "core/restore/observer.h"

namespace proxlens {

// The flaws that are looked for first, since they would mislead an estimate of the PSF.
struct EarlyFlaws {
  std::vector<FlawFinding> all;
  FlawMap found;    // The pixels that they mark,
  FlawMap handled;  // and those that the request has left out.
  bool crowded = false;
};
EarlyFlaws findEarlyFlaws(const Evidence& evidence, const Recipe& request, bool onlyNamed = false);

// The PSF of each channel, in the coordinates of the whole picture. Throws InputError.
ChosenBlur chooseBlur(const Evidence& evidence, const Recipe& request, const EarlyFlaws& flaws,
                      Observer& observer, const std::stop_token& stop);

// Whether a channel's PSF is to be estimated from the picture.
bool estimatesPsf(const Recipe& recipe);

// What `auto` stands for in a frame from a telescope or a microscope; nothing where it is a search.
// Throws InputError where the file says too little.
std::optional<Reasoned<Choice>> instrumentPsf(const ImageHeader& header, PictureKind kind,
                                              Index channel);

// What `auto` takes where the PSF that it stood for has failed; nothing where none is left.
std::optional<Reasoned<Choice>> nextBestPsf(const Choice& tried);

}  // namespace proxlens
